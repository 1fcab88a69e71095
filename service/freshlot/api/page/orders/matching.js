// A file's card: which table it holds, and a list of fields beside each column's first values.

import { button, element, folded, hint, labelled, select, table } from "../dom.js";
import { fieldName } from "../labels.js";
import { showProblem } from "../problems.js";
import { counted } from "../words.js";
import { IGNORED, isField, KEPT } from "./source.js";
import { LAYOUTS, TABLES } from "./tables.js";

const WIDE_COLUMNS_SHOWN = 24;

const AS_FOUND = ["", "Find out"];
/** The reader's options, each with its label and choices. A workbook needs only the first three. */
const READING = {
  dates: ["Dates", [AS_FOUND, ["dmy", "Day first: 31/12"], ["mdy", "Month first: 12/31"]]],
  decimal: ["Numbers", [AS_FOUND, ["point", "Decimal point: 1.5"], ["comma", "Decimal comma: 1,5"]]],
  header: [
    "Headings",
    [
      ["", "The file has them"],
      ["none", "It has none"],
    ],
  ],
  delimiter: [
    "Between cells",
    [AS_FOUND, ["comma", "Comma"], ["semicolon", "Semicolon"], ["tab", "Tab"], ["pipe", "Bar"]],
  ],
  encoding: [
    "Letters",
    [
      AS_FOUND,
      ...Object.entries({
        "windows-1252": "Western European",
        "windows-1250": "Central European",
        "windows-1257": "Baltic",
        "windows-1251": "Cyrillic",
        "windows-1253": "Greek",
        "windows-1254": "Turkish",
        "windows-1255": "Hebrew",
        "windows-1256": "Arabic",
        gb18030: "Chinese",
        cp932: "Japanese",
      }),
    ],
  ],
};
export const READING_OPTIONS = Object.keys(READING);

export const nameIn = (source, field) => fieldName(`${source.table}.${field}`, field);

export function sourceCard(source, { onChange, onRemove }) {
  const card = element("section", { class: "card source", "aria-label": source.name });
  const error = element("div", { class: "alert", role: "alert" });
  const columns = element("details", { class: "columns" });
  const reading = folded("Numbers, dates or letters look wrong?");
  reading.className = "reading";
  columns.open = !source.isRemembered || source.missingFields().length > 0;

  /** A handler that makes a change and draws the card again, with the focus where it was. */
  const changing = (change) => async (value) => {
    const focused = document.activeElement.name;
    error.replaceChildren();
    card.ariaBusy = "true";
    onChange();
    try {
      await change(value);
    } catch (problem) {
      showProblem(error, problem);
    }
    card.ariaBusy = "false";
    source.isRemembered = false;
    columns.open = true;
    draw();
    if (document.activeElement === document.body) card.querySelector(`[name="${focused}"]`)?.focus();
    onChange();
  };

  function draw() {
    const remove = button("Remove", onRemove, { class: "link", "aria-label": `Remove ${source.name}` });
    const top = element(
      "div",
      { class: "spread" },
      element("h3", {}, source.name),
      ...kindLists(source, changing),
      remove,
    );
    card.replaceChildren(top, error);
    if (!source.table) return card.append(hint("This is left out. If it is needed, choose what it holds."));
    const missing = source.missingFields().map((field) => nameIn(source, field));
    if (missing.length)
      card.append(element("p", { class: "warning" }, `Choose the column for: ${missing.join(", ")}.`));
    reading.replaceChildren(reading.firstChild, readingLists(source, changing));
    columns.replaceChildren(element("summary", {}, summary(source)), ...columnTable(source, changing), reading);
    card.append(columns);
  }

  draw();
  return card;
}

function kindLists(source, changing) {
  const tables = [...Object.entries(TABLES).map(([name, { title }]) => [name, title]), ["", "Leave it out"]];
  const lists = [
    select(
      tables,
      source.table,
      changing((name) => source.readAs(name)),
      { name: "table", "aria-label": "What it holds" },
    ),
  ];
  if (TABLES[source.table]?.mayBeWide) {
    const layouts = Object.entries(LAYOUTS).map(([name, { title }]) => [name, title]);
    lists.unshift(
      select(
        layouts,
        source.layout,
        changing((name) => source.layOut(name)),
        { name: "layout", "aria-label": "Its layout" },
      ),
    );
  }
  return lists;
}

function summary(source) {
  const used = source.columns.filter(({ chosen }) => isField(chosen)).length;
  const count =
    source.layout === "long"
      ? `${used} of ${counted(source.columnCount, "column")} matched`
      : counted(source.columnCount, "column");
  return source.isRemembered ? `${count}, as last time` : count;
}

function columnTable(source, changing) {
  const isWide = source.layout !== "long";
  const shown = source.columns.filter(({ chosen }, at) => !isWide || chosen || at < WIDE_COLUMNS_SHOWN);
  const rows = shown.map((column) => {
    const heading = column.heading || `Column ${column.column}`;
    const cells = element("div", { class: "cells" }, ...column.cells.map((text) => element("span", {}, text || " ")));
    const guess = column.chosen && column.isGuess ? [" ", element("span", { class: "flag check" }, "guessed")] : [];
    return [element("span", {}, heading, ...guess), cells, fieldList(source, column, heading, changing)];
  });
  const more = source.columnCount - shown.length;
  const made = table("", ["Your column", "Its first rows", "Read it as"], rows, { class: "matching" });
  return more ? [made, hint(`And ${counted(more, "more column")}.`)] : [made];
}

function fieldList(source, column, heading, changing) {
  if (column.unit_of) return hint(`The unit of column ${column.unit_of}`);
  const { implied, rest = "Not used" } = LAYOUTS[source.layout];
  const fields = [...new Set([...source.fields, column.field].filter((field) => field && !implied.includes(field)))];
  const usual = (TABLES[source.table].usual ?? fields).filter((field) => fields.includes(field));
  const choice = (field) => [field, nameIn(source, field)];
  const choices = [
    ["", rest],
    ...usual.map(choice),
    ...(source.table === "items" ? [[KEPT, "Only copy it to the download"]] : []),
  ];
  const style = isField(column.chosen) ? "" : "unused";
  const match = changing((field) => source.match(column, field));
  const list = select(choices, "", match, { name: `column-${column.column}`, "aria-label": heading, class: style });
  const others = fields.filter((field) => !usual.includes(field) && (!(field in TABLES) || field === column.field));
  const byName = others.map(choice).sort(([, one], [, other]) => one.localeCompare(other));
  const rarer = [[IGNORED, "Not used, whatever it holds"], ...byName].map(([value, text]) => new Option(text, value));
  list.append(element("optgroup", { label: "Less usual" }, ...rarer));
  list.value = column.chosen;
  return list;
}

function readingLists(source, changing) {
  const lists = Object.entries(READING)
    .slice(0, source.sheet ? 3 : undefined)
    .map(([name, [text, choices]]) => {
      const choose = changing((value) => source.readAs(source.table, { ...source.reading, [name]: value }));
      return labelled(text, select(choices, source.reading[name] ?? "", choose, { name }));
    });
  return element("div", { class: "grid" }, ...lists);
}
