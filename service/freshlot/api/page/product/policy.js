// A cycle's policy as a person reads it.

import { strong } from "../dom.js";
import { counted, figure, label, spaced } from "../words.js";

const OBJECTIVES = {
  cost_rate: ["costs", "per time unit"],
  cycle_cost: ["costs", "per cycle"],
  horizon_cost: ["costs", "over the horizon"],
  profit_rate: ["earns", "per time unit"],
  horizon_profit: ["earns", "over the horizon"],
};

export const basis = (objective, unit = "time unit") => OBJECTIVES[objective.name][1].replace("time unit", unit);

const amount = (number, noun) => strong(counted(number, noun));

/** What to do, as text and elements. */
export function instruction({ policy, time_unit: unit = "time unit" }) {
  const verb = "production_stop_time" in policy ? "Make " : "Order ";
  const parts = [verb, amount(policy.order_quantity, "unit"), " every ", amount(policy.cycle_length, unit)];
  if ("mean_order_quantity" in policy) {
    parts.push(`, at times a pack less, to average ${figure(policy.mean_order_quantity)}`);
  }
  if ("reorder_point" in policy)
    parts.push(", when stock and open orders fall to ", strong(figure(policy.reorder_point)));
  if ("price" in policy) parts.push(", and sell at ", strong(figure(policy.price)));
  parts.push(".");
  if (policy.fixed) parts.push(` Given, and not optimised: ${policy.fixed.map(spaced).join(", ")}.`);
  return parts;
}

/** What follows from it. */
export function consequences({ policy, objective, time_unit: unit }, wording) {
  const [verb] = OBJECTIVES[objective.name];
  const isLoss = verb === "earns" && objective.value < 0;
  const money = figure(isLoss ? -objective.value : objective.value);
  const parts = [` That ${isLoss ? "loses" : verb} `, strong(money), ` ${basis(objective, unit)}.`];
  if (policy.stockout_time < policy.cycle_length)
    parts.push(` Stock runs out after ${counted(policy.stockout_time, unit ?? "time unit")}.`);
  if (policy.limited_by) parts.push(` Limited by: ${policy.limited_by.map(wording.label).join(", ").toLowerCase()}.`);
  return parts;
}

/** The columns of a sensitivity table. */
export function scenarioFigures({ policy, objective }) {
  const names = ["order_quantity", "cycle_length", "production_stop_time", "stockout_time", "price"];
  const decided = names.filter((name) => name in policy).map((name) => [label(name), figure(policy[name])]);
  return { ...Object.fromEntries(decided), [label(objective.name)]: figure(objective.value) };
}
