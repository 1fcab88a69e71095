// How a spreadsheet was read: its columns, and the rows that were skipped.

import { element, folded, table } from "./dom.js";
import { counted, figure } from "./words.js";

const SKIP_REASONS = {
  above_header: "Above the header",
  units: "Units, which were applied",
  repeated_header: "The header again",
  total: "A total",
  empty: "Empty",
  code_fence: "A code fence",
};

const name = ({ column, heading }) => (heading ? `${column} (${heading})` : column);

/** Elements for a summary's `table`. They are unfolded where anything was left out. */
export function tableReport(report) {
  const title = report.sheet ? `The sheet ${report.sheet}: ${reportCounts(report)}` : reportCounts(report);
  const details = folded(title, ...reportParts(report));
  details.open = report.columns_ignored_count > 0 || report.rows_skipped_count > 0;
  return [...report.notes.map((note) => element("p", { class: "warning" }, note)), details];
}

export const reportCounts = ({ columns_read: read, columns_ignored_count: ignored, rows_skipped_count: skipped }) =>
  `${counted(read.length, "column")} read, ${figure(ignored)} ignored, ${counted(skipped, "row")} skipped`;

/** `fieldName` gives the name to show for a field. */
export function reportParts(report, fieldName = String) {
  const read = report.columns_read.map((column) => columnRead(column, fieldName));
  return [
    table("Columns read", ["Column", "Field", "Unit", "Blank cells"], read),
    ...columnList("Kept in the answers", report.columns_kept, report.columns_kept.length),
    ...columnList("Ignored", report.columns_ignored, report.columns_ignored_count),
    ...skippedRows(report.rows_skipped, report.rows_skipped_count),
  ];
}

function columnRead(column, fieldName) {
  const units = [column.unit, column.unit_column && `from ${name(column.unit_column)}`];
  return [name(column), fieldName(column.field), units.filter(Boolean).join(", "), figure(column.blank_cells)];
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
