// Around the order list: its headline, what to beware of, the downloads, and how the files were read.

import { button, byId, element, folded, save } from "../dom.js";
import { resultFile } from "../jobs.js";
import { fieldName, inBuyersWords } from "../labels.js";
import { showProblem } from "../problems.js";
import { reportCounts, reportParts } from "../report.js";
import { counted, dateName, fullDayName, money } from "../words.js";
import { ASSUMPTIONS, lineOf } from "./lines.js";
import { setUpList, showList, showOnly } from "./list.js";
import { LAYOUTS, TABLES } from "./tables.js";

const NAMES_LISTED = 5;

let shown;

export function setUpResults() {
  setUpList();
  for (const format of ["csv", "xlsx"]) byId(`download-${format}`).addEventListener("click", () => download(format));
}

export function showResults({ job, answer: { results, summary } }, { today, lastSale, sources, defaults, gaps }) {
  shown = { job, today };
  const lines = results.map(lineOf);
  const reports = [{ ...summary.table, name: "items" }, ...(summary.tables ?? [])];
  const sourceName = ({ name }) => sources.find(({ table }) => table === name)?.name ?? TABLES[name].title;
  const cautions = [
    ...gaps.map(({ text }) => text),
    ...reports.flatMap((report) => cautionsOf(report).map((text) => `${sourceName(report)}: ${text}`)),
  ];
  byId("headline").textContent = headline(lines);
  byId("basis").textContent = basis(today, lastSale, defaults);
  byId("download-error").replaceChildren();
  byId("cautions").replaceChildren(
    ...cautions.map((text) => element("p", { class: "warning" }, text)),
    ...assumptions(lines, gaps),
  );
  byId("reading").replaceChildren(...reports.map((report) => reading(report, sourceName(report))));
  showList(lines);
  byId("results").hidden = false;
  byId("headline").focus({ preventScroll: true });
  scrollTo(0, 0);
}

function headline(lines) {
  const ordered = lines.filter(({ order }) => order > 0);
  const cost = ordered.reduce((sum, { value }) => sum + value, 0);
  if (lines.every(({ error }) => error)) return "No order could be worked out";
  if (!ordered.length)
    return lines.some(({ error }) => error) ? "Nothing to order, but some items failed" : "Nothing to order today";
  // A total that leaves out the items with no cost price would mislead.
  return `Order ${counted(ordered.length, "item")}${ordered.every(({ value }) => value) ? ` for ${money(cost)}` : ""}`;
}

function basis(today, lastSale, defaults) {
  const filled = defaults.map(([field, value]) => `${fieldName(field)} ${value}`).join(", ");
  return `For ${fullDayName(today)}${lastSale ? `, with sales up to ${dateName(lastSale)}` : ""}.${filled && ` Where the files do not say: ${filled}.`}`;
}

function someOf(names, count, most = NAMES_LISTED) {
  const listed = names.slice(0, most);
  return listed.join(", ") + (count > listed.length ? `, and ${count - listed.length} more` : "");
}

const unmatchedNames = ({ unmatched }) =>
  unmatched.map(({ id, location }) => [id || "(blank)", location].filter(Boolean).join(" at "));

/** What may have left an order wrong. Most items have no open order, so only missing sales are remarked on. */
function cautionsOf(report) {
  const cautions = (report.notes ?? []).map(inBuyersWords);
  if (report.unmatched_count) {
    const what =
      report.layout === "column_per_item"
        ? counted(report.unmatched_count, "column")
        : counted(report.rows_unmatched, "row");
    cautions.push(
      `${what} left out, for matching nothing in your item list: ${someOf(unmatchedNames(report), report.unmatched_count)}.`,
    );
  }
  if (report.name === "sales" && report.items_without_rows_count) {
    const { items_without_rows: ids, items_without_rows_count: count } = report;
    cautions.push(`no sales for ${counted(count, "item")}: ${someOf(ids, count)}.`);
  }
  return cautions;
}

function assumptions(lines, gaps) {
  return Object.entries(ASSUMPTIONS).flatMap(([code, text]) => {
    const concerns = (line) => line.codes.includes(code);
    const count = lines.filter(concerns).length;
    const link = button(counted(count, "item"), () => showOnly(concerns), { class: "link" });
    return count && !gaps.some((gap) => gap.code === code)
      ? [element("p", { class: "note" }, "For ", link, `, ${text}.`)]
      : [];
  });
}

function reading(report, sourceName) {
  const { name, rows, layout = "long", first_date: first, last_date: last } = report;
  const facts = [
    rows !== undefined &&
      `${counted(rows, layout === "long" ? "row" : "figure")}${first ? `, from ${dateName(first)} to ${dateName(last)}` : ""}.`,
    layout !== "long" && `${LAYOUTS[layout].title}.`,
    report.unmatched_count &&
      `Not in your item list: ${someOf(unmatchedNames(report), report.unmatched_count, Infinity)}.`,
    report.items_without_rows_count &&
      `No rows for: ${someOf(report.items_without_rows, report.items_without_rows_count, Infinity)}.`,
  ];
  const title = `${TABLES[name].title} (${sourceName}): ${reportCounts(report)}`;
  return folded(
    title,
    element("p", {}, facts.filter(Boolean).join(" ")),
    ...reportParts(report, (field) => fieldName(`${name}.${field}`, field)),
  );
}

async function download(format) {
  byId("download-error").replaceChildren();
  const [pressed, { job, today }] = [byId(`download-${format}`), shown];
  if (pressed.ariaBusy === "true") return;
  pressed.ariaBusy = "true";
  try {
    save(await resultFile(job, format), `orders-${today}.${format}`);
  } catch (problem) {
    showProblem(byId("download-error"), problem);
  }
  pressed.ariaBusy = "false";
}
