// Names, numbers and a policy as a person reads them.

import { element } from "./dom.js";

const OBJECTIVES = {
  cost_rate: ["costs", "per time unit"],
  cycle_cost: ["costs", "per cycle"],
  horizon_cost: ["costs", "over the horizon"],
  profit_rate: ["earns", "per time unit"],
  horizon_profit: ["earns", "over the horizon"],
};

const spaced = (name) => name.replaceAll(/[_.]/g, " ");

export const label = (name) => name[0].toUpperCase() + spaced(name.slice(1));

export const basis = (objective, unit = "time unit") => OBJECTIVES[objective.name][1].replace("time unit", unit);

/** Four digits, or two decimals where that shows more. */
export function figure(number) {
  const size = Math.abs(number);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return number.toExponential(3);
  return number.toLocaleString("en", size >= 100 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 4 });
}

const strong = (text) => element("strong", {}, text);
const amount = (number, noun) => strong(`${figure(number)} ${noun}${number === 1 ? "" : "s"}`);

/** What to do, as text and elements. */
export function instruction({ policy, time_unit: unit = "time unit" }) {
  const verb = "production_stop_time" in policy ? "Make " : "Order ";
  const parts = [verb, amount(policy.order_quantity, "unit"), " every ", amount(policy.cycle_length, unit)];
  if ("mean_order_quantity" in policy) {
    parts.push(`, at times a pack less, to average ${figure(policy.mean_order_quantity)}`);
  }
  if ("reorder_point" in policy) parts.push(", when the stock position falls to ", strong(figure(policy.reorder_point)));
  if ("price" in policy) parts.push(", and sell at ", strong(figure(policy.price)));
  parts.push(".");
  if (policy.fixed) parts.push(` Given, and not optimised: ${policy.fixed.map(spaced).join(", ")}.`);
  return parts;
}

/** What follows from it. */
export function consequences({ policy, objective, time_unit: unit }) {
  const [verb] = OBJECTIVES[objective.name];
  const isLoss = verb === "earns" && objective.value < 0;
  const money = figure(isLoss ? -objective.value : objective.value);
  const parts = [` That ${isLoss ? "loses" : verb} `, strong(money), ` ${basis(objective, unit)}.`];
  if (policy.stockout_time < policy.cycle_length) parts.push(` Stock runs out at time ${figure(policy.stockout_time)}.`);
  if (policy.limited_by) parts.push(` Limited by: ${policy.limited_by.map(spaced).join(", ")}.`);
  return parts;
}
