// One item's plan, as the order list and the form for one product both show it.

import { element, folded, hint, scrolling, strong, table } from "../dom.js";
import { fieldName, inBuyersWords } from "../labels.js";
import { counted, dateName, dayName, percent, quantity, roughly } from "../words.js";
import { dayChart } from "./chart.js";

const ORDERS_SHOWN = 4;

export function planInstruction({ order_today: order, orders: [first] }) {
  if (order)
    return ["Order ", strong(quantity(order)), " today, to arrive on ", strong(dayName(first.arrival_date)), "."];
  return [
    "Order ",
    strong("nothing"),
    " today.",
    first ? ` The next order is likely on ${dayName(first.order_date)}.` : "",
  ];
}

export function planDetails(plan) {
  const warnings = plan.warnings.map((warning) => element("p", { class: "warning" }, warningText(warning)));
  const chart = element(
    "div",
    {},
    dayChart(plan.days),
    folded("Day by day", scrolling("Day by day", dayTable(plan.days))),
  );
  const figures = element("div", {}, outlook(plan), ...lotsAtRisk(plan.at_risk), ...laterOrders(plan));
  return [...warnings, element("div", { class: "plan" }, element("div", {}, chart, figures))];
}

/** Its message starts with the fields that it concerns, as in "lots and open_orders: ". */
function warningText({ code, message }) {
  const [, fields = "", text] = message.match(/^(?:([a-z][\w., ]*): )?(.*)$/s);
  const plain = inBuyersWords(text)
    .replaceAll(/\b\d{4}-\d\d-\d\d\b/g, (date) => (Date.parse(date) ? dateName(date) : date))
    .replace(/(?<=About )\d+\.\d+(?= units)/, (units) => roughly(Number(units)));
  if (!fields || code === "stockout_ahead") return plain;
  const names = new Set(fields.split(/, | and /).map((field) => fieldName(field)));
  return `${[...names].join(", ")}: ${plain}`;
}

function outlook({ demand, units, fill_rate: met, days }) {
  const rows = [
    ["Sells a day", demand.sd ? `${roughly(demand.rate)}, give or take ${roughly(demand.sd)}` : roughly(demand.rate)],
    ["Demand met from stock", percent(met)],
    ["Units sold", roughly(units.sold)],
    ["Units thrown away", roughly(units.expired + units.spoiled)],
  ];
  return table(`Expected over ${counted(days.length, "day")}`, [], rows, { class: "figures" });
}

function lotsAtRisk(lots) {
  const name = ({ lot, source }) => lot ?? (source.startsWith("open_orders") ? "On order" : "In stock");
  const rows = lots.map((lot) => [
    name(lot),
    dayName(lot.date),
    `${roughly(lot.quantity)} of ${quantity(lot.lot_quantity)}`,
  ]);
  return lots.length
    ? [table("Lots at risk", ["Lot", "Last day on sale", "Left unsold"], rows, { class: "figures" })]
    : [];
}

function laterOrders({ order_today: order, orders }) {
  const later = orders.slice(order ? 1 : 0).slice(0, ORDERS_SHOWN);
  const rows = later.map((one) => [dayName(one.order_date), dayName(one.arrival_date), quantity(one.quantity)]);
  const made = table("Likely next orders", ["Order on", "Arrives", "Quantity"], rows, { class: "figures" });
  return later.length ? [made, hint("These will move with the sales. Work them out again on the day.")] : [];
}

function dayTable(days) {
  const figures = (day) => [day.received, day.demand, day.lost, day.expired + day.spoiled, day.closing_stock];
  const rows = days.map((day) => [dayName(day.date), ...figures(day).map(roughly)]);
  return table("", ["Day", "Delivered", "Demand", "Lost sales", "Thrown away", "Stock at closing"], rows, {
    class: "figures",
  });
}
