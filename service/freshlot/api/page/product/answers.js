// How an answer is shown. A cycle's and a plan's have wording of their own; any other is laid out from its shape.

import { element } from "../dom.js";
import { planDetails, planInstruction } from "../orders/plan.js";
import { figure, label, money, percent, quantity } from "../words.js";
import { consequences, instruction, scenarioFigures } from "./policy.js";
import { solutionView } from "./solution.js";

const OPEN_ROWS = 14;

const CYCLE = { instruction, consequences, details: solutionView, chart: "Stock through one cycle", scenarioFigures };
const PLAN = {
  instruction: planInstruction,
  consequences: () => [],
  details: planDetails,
  scenarioFigures: ({ order_today: order, fill_rate: met, costs }) => ({
    "Order today": quantity(order),
    "Demand met": percent(met),
    "All costs": money(costs.total),
  }),
};
const PLAIN = { instruction: headline, consequences: () => [], details, chart: "The answer as a chart" };

export function viewOf(answer) {
  if ("policy" in answer) return CYCLE;
  return "at_risk" in answer ? PLAN : PLAIN;
}

const isSingle = (value) => typeof value !== "object";

function text(value) {
  if (typeof value === "number") return figure(value);
  return isSingle(value) ? String(value ?? "") : Object.values(value).map(text).join(", ");
}

function headline(answer) {
  const singles = Object.entries(answer).filter(([, value]) => isSingle(value));
  return singles.flatMap(([name, value]) => [`${label(name)}: `, element("strong", {}, text(value)), ". "]);
}

function details({ warnings = [], ...answer }) {
  const notes = warnings.map(({ message }) => element("p", { class: "warning" }, message));
  const groups = Object.entries(answer).filter(([, value]) => !isSingle(value) && Object.keys(value).length);
  const isRows = ([, value]) => Array.isArray(value) && !isSingle(value[0]);
  const tables = element("div", { class: "tables" }, ...groups.filter((group) => !isRows(group)).map(namedValues));
  return [...notes, tables, ...groups.filter(isRows).map(rows)];
}

function namedValues([name, values]) {
  const lines = Object.entries(values).map(([key, value]) =>
    element("tr", {}, element("th", { scope: "row" }, label(key)), element("td", {}, text(value))),
  );
  return element("table", {}, element("caption", {}, label(name)), element("tbody", {}, ...lines));
}

function rows([name, entries]) {
  const columns = [...new Set(entries.flatMap(Object.keys))];
  const head = element("tr", {}, ...columns.map((column) => element("th", { scope: "col" }, label(column))));
  const lines = entries.map((entry) =>
    element("tr", {}, ...columns.map((column) => element("td", {}, text(entry[column])))),
  );
  const table = element("table", {}, element("thead", {}, head), element("tbody", {}, ...lines));
  const folder = element("details", { class: "rows" }, element("summary", {}, label(name)), table);
  folder.open = entries.length <= OPEN_ROWS;
  return folder;
}
