// The order list: filtered, sorted, and drawn a hundred lines at a time so that thousands stay quick.

import { button, byId, element, strong } from "../dom.js";
import { counted, dayName, figure, money, quantity, roughly } from "../words.js";
import { planDetails, planInstruction } from "./plan.js";

const LINES_AT_A_TIME = 100;
const TEXT_ORDER = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

const orderCell = (order) => (order ? quantity(order) : element("span", { class: "muted" }, "0"));

/** `key` is the field of a line that the column shows and sorts by. Numbers sort from the largest. */
const COLUMNS = [
  { key: "name", title: "Item", style: "item" },
  { key: "supplier", title: "Supplier", style: "supplier", write: String },
  { key: "stock", title: "In stock", style: "number", write: quantity },
  { key: "sells", title: "Sells a day", style: "number", write: roughly },
  { key: "order", title: "Order today", style: "number order", write: orderCell },
  { key: "arrives", title: "Arrives", style: "arrives", write: dayName },
  { key: "value", title: "Cost", style: "number", write: money },
  { key: "urgency", title: "Needs attention", style: "attention" },
];

const flagged = (kind) => (line) => line.flags.some((flag) => flag.kind === kind);
const TILES = [
  { title: "All items", test: () => true, isAlwaysShown: true },
  { title: "To order", test: (line) => line.order > 0, isAlwaysShown: true },
  { title: "Failed", test: flagged("failed"), style: "failed" },
  { title: "Running out", test: flagged("stockout"), style: "stockout" },
  { title: "Stock at risk", test: flagged("at-risk"), style: "at-risk" },
  { title: "To check", test: flagged("check"), style: "check" },
];

let lines, columns, matching, filter, sorting, shownCount;

export function setUpList() {
  byId("search").addEventListener("input", draw);
  byId("supplier").addEventListener("change", draw);
  byId("sort").addEventListener("change", ({ target }) => sortBy(target.value));
  byId("more").addEventListener("click", () => showMore()[0].querySelector("button").focus());
}

export function showList(all) {
  lines = all;
  const suppliers = [...new Set(lines.map(({ supplier }) => supplier).filter(Boolean))].sort(TEXT_ORDER.compare);
  columns = COLUMNS.filter(({ key }) => key !== "supplier" || suppliers.length);
  byId("search").value = "";
  byId("supplier").replaceChildren(new Option("All suppliers", ""), ...suppliers.map((name) => new Option(name, name)));
  byId("supplier").hidden = !suppliers.length;
  byId("sort").replaceChildren(
    ...columns.map(({ key, title }) => new Option(`By ${key === "urgency" ? "urgency" : title.toLowerCase()}`, key)),
  );
  byId("list").tHead.replaceChildren(element("tr", {}, ...columns.map(heading)));
  const tiles = TILES.filter(({ test, isAlwaysShown }) => isAlwaysShown || lines.some(test));
  byId("tiles").replaceChildren(...tiles.map(tile));
  sorting = { key: "urgency", sign: 1 };
  showOnly(TILES[0].test, byId("tiles").firstChild);
}

/** `pressed` is the tile that stands for this test, if any does. */
export function showOnly(test, pressed) {
  filter = test;
  for (const one of byId("tiles").children) one.ariaPressed = String(one === pressed);
  draw();
}

function tile({ title, test, style = "" }) {
  const made = button(` ${title}`, () => showOnly(test, made), { class: style });
  made.prepend(strong(figure(lines.filter(test).length)));
  return made;
}

const heading = ({ key, title, style }) =>
  element(
    "th",
    { scope: "col", class: style },
    button(title, () => sortBy(key)),
  );

function sortBy(key) {
  const isNumber = columns.find((column) => column.key === key).style.includes("number");
  sorting = { key, sign: key === sorting.key ? -sorting.sign : isNumber ? -1 : 1 };
  draw();
}

/** Lines that lack the value come last either way, and of equal ones the more urgent comes first. */
function compare(one, other) {
  const [first, second] = [one[sorting.key], other[sorting.key]];
  if (first === undefined || second === undefined) return (first === undefined) - (second === undefined);
  const difference = typeof first === "number" ? first - second : TEXT_ORDER.compare(first, second);
  return sorting.sign * difference || one.urgency - other.urgency || other.unitsAtStake - one.unitsAtStake;
}

function draw() {
  const [words, supplier] = [byId("search").value.toLowerCase().split(/\s+/), byId("supplier").value];
  const isFound = (line) => words.every((word) => `${line.name} ${line.reference}`.toLowerCase().includes(word));
  matching = lines
    .filter((line) => filter(line) && (!supplier || line.supplier === supplier) && isFound(line))
    .sort(compare);
  for (const [at, cell] of [...byId("list").rows[0].cells].entries()) {
    cell.ariaSort = columns[at].key === sorting.key ? (sorting.sign > 0 ? "ascending" : "descending") : null;
  }
  byId("sort").value = sorting.key;
  byId("list").tBodies[0].replaceChildren();
  shownCount = 0;
  showMore();
}

function showMore() {
  const rows = matching.slice(shownCount, shownCount + LINES_AT_A_TIME).map(row);
  byId("list").tBodies[0].append(...rows);
  shownCount += rows.length;
  byId("more").hidden = shownCount === matching.length;
  const count = `${shownCount < matching.length ? `${figure(shownCount)} of ` : ""}${counted(matching.length, "item")}`;
  const note = matching.length < lines.length ? " The downloads hold every item." : "";
  byId("list-status").textContent = `${matching.length ? count : "No item matches"}.${note}`;
  return rows;
}

function row(line) {
  const name = [line.name, ...(line.reference ? [" ", element("span", { class: "hint" }, line.reference)] : [])];
  return line.solution ? plannedRow(line, name) : failedRow(line, name);
}

function failedRow(line, name) {
  const errors = element("td", { class: "attention", colspan: columns.length - 1 }, ...line.flags.map(flag));
  const item = element("th", { scope: "row", class: "item" }, element("div", { class: "name" }, ...name));
  return element("tr", { class: "line unplanned" }, item, errors);
}

function plannedRow(line, name) {
  const opener = element("button", { type: "button", class: "name opener", "aria-expanded": "false" }, ...name);
  const cells = columns.map(({ key, style, write }) => {
    if (key === "name") return element("th", { scope: "row", class: style }, opener);
    if (key === "urgency") return element("td", { class: style }, ...line.flags.map(flag));
    return element("td", { class: style }, ...(line[key] === undefined ? [] : [write(line[key])]));
  });
  const made = element("tr", { class: "line" }, ...cells);
  made.addEventListener("click", () => {
    const wasOpen = opener.ariaExpanded === "true";
    opener.ariaExpanded = String(!wasOpen);
    if (wasOpen) made.nextSibling.remove();
    else made.after(element("tr", { class: "detail" }, element("td", { colspan: columns.length }, ...detail(line))));
  });
  return made;
}

const flag = ({ kind, text }) => element("span", { class: `flag ${kind}` }, text);

const detail = ({ solution }) => [element("p", {}, ...planInstruction(solution)), ...planDetails(solution)];
