// A solution's warnings, costs and units.

import { element } from "../dom.js";
import { figure, label } from "../words.js";
import { basis } from "./policy.js";

export function solutionView({ warnings, costs, revenue, units, objective, time_unit: unit }, wording) {
  const { total, ...parts } = costs;
  const money = nonZero(parts).map(([name, cost]) => row(name, cost, total));
  money.push(row("total", total));
  money.at(-1).className = "total";
  if (revenue !== undefined) money.push(row("revenue", revenue));
  const tables = [table(`Costs ${basis(objective, unit)}`, money)];
  if (units) {
    const most = Math.max(...Object.values(units));
    tables.push(
      table(
        "Units in one cycle",
        nonZero(units).map(([name, count]) => row(name, count, most)),
      ),
    );
  }
  const notes = warnings.map(({ message }) => element("p", { class: "warning" }, wording.message(message)));
  return [...notes, element("div", { class: "tables" }, ...tables)];
}

const nonZero = (numbers) => Object.entries(numbers).filter(([, number]) => number !== 0);

const table = (caption, rows) => element("table", {}, element("caption", {}, caption), element("tbody", {}, ...rows));

function row(name, number, whole) {
  const bar = element("span", { class: "bar" });
  bar.style.width = `${whole > 0 ? Math.max(0, (100 * number) / whole) : 0}%`;
  const cells = [element("td", { class: "share" }, bar), element("td", {}, figure(number))];
  return element("tr", {}, element("th", { scope: "row" }, label(name)), ...cells);
}
