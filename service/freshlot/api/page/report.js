// How a spreadsheet was read: its columns, and the rows that were skipped.

import { element } from "./dom.js";
import { figure } from "./words.js";

const SKIP_REASONS = {
  above_header: "Above the header",
  units: "Units, which were applied",
  repeated_header: "The header again",
  total: "A total",
  empty: "Empty",
  code_fence: "A code fence",
};

const name = ({ column, heading }) => (heading ? `${column} (${heading})` : column);
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Elements for a summary's `table`. They are unfolded where anything was left out. */
export function tableReport(report) {
  const { sheet, columns_read: read, columns_ignored_count: ignored, rows_skipped_count: skipped } = report;
  const counts = `${counted(read.length, "column")} read, ${figure(ignored)} ignored, ${counted(skipped, "row")} skipped`;
  const details = element(
    "details",
    ignored || skipped ? { open: "" } : {},
    element("summary", {}, sheet ? `The sheet ${sheet}: ${counts}` : counts),
    table("Columns read", ["Column", "Field", "Unit", "Blank cells"], read.map(columnRead)),
    ...columnList("Kept in the answers", report.columns_kept, report.columns_kept.length),
    ...columnList("Ignored", report.columns_ignored, ignored),
    ...skippedRows(report.rows_skipped, skipped),
  );
  return [...report.notes.map((note) => element("p", { class: "warning" }, note)), details];
}

function columnRead(column) {
  const units = [column.unit, column.unit_column && `from ${name(column.unit_column)}`];
  return [name(column), column.field, units.filter(Boolean).join(", "), figure(column.blank_cells)];
}

function columnList(title, listed, count) {
  const more = count > listed.length ? `, and ${figure(count - listed.length)} more` : "";
  return count ? [element("p", {}, element("strong", {}, `${title}: `), listed.map(name).join(", ") + more)] : [];
}

function skippedRows(listed, count) {
  const caption = count > listed.length ? `${listed.length} of the rows skipped` : "Rows skipped";
  const rows = listed.map(({ row, reason, text }) => [String(row), SKIP_REASONS[reason] ?? reason, text]);
  return count ? [table(caption, ["Row", "Why", "Its text"], rows)] : [];
}

function table(caption, headings, rows) {
  const line = (tag, texts, attributes) => element("tr", {}, ...texts.map((text) => element(tag, attributes, text)));
  return element(
    "table",
    {},
    element("caption", {}, caption),
    element("thead", {}, line("th", headings, { scope: "col" })),
    element("tbody", {}, ...rows.map((texts) => line("td", texts))),
  );
}
