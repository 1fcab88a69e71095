// From the matched files to a job's request, and what stands in its way.

import { fieldName } from "../labels.js";
import { nameIn } from "./matching.js";
import { TABLES } from "./tables.js";

const inUse = (sources) => sources.filter(({ table }) => table);

/** A sentence for each thing that must be settled first. */
export function obstacles(sources, today) {
  const byTable = Map.groupBy(inUse(sources), ({ table }) => table);
  const found = today ? [] : ["Give the order date."];
  if (!byTable.has("items")) found.push("Add your item list, or choose “Item list” for the file that holds it.");
  for (const [table, same] of byTable) {
    const names = same.map(({ name }) => name).join(" and ");
    if (same.length > 1) found.push(`${names} are each taken for “${TABLES[table].title}”. Change or remove one.`);
  }
  for (const source of inUse(sources)) {
    found.push(
      ...source.missingFields().map((field) => `${source.name}: choose the column for “${nameIn(source, field)}”.`),
    );
  }
  return found;
}

/** The gaps that change every order: a `text`, and the `code` of the warning that says the same, if any. */
export function gaps(sources, defaults) {
  const hasTable = (...tables) => sources.some(({ table }) => tables.includes(table));
  const hasField = (field) =>
    defaults.some(([name]) => name === field) ||
    sources.some(
      (one) =>
        ["items", "suppliers"].includes(one.table) && one.columns.some(({ chosen }) => chosen.split(".")[0] === field),
    );
  if (!hasTable("items")) return [];
  const checks = [
    {
      isGiven: hasTable("sales", "forecast") || hasField("demand") || hasField("forecast"),
      text: `Nothing says how the items sell. Add past sales, or match a column to “${fieldName("demand.rate")}”.`,
    },
    {
      isGiven: hasTable("lots") || hasField("on_hand") || hasField("lots"),
      text: "No stock is given, so every shelf is taken to be empty.",
    },
    {
      isGiven: hasField("shelf_life") || hasField("lifetime"),
      text: "No shelf life is given, so new deliveries are taken to keep for ever.",
    },
    {
      isGiven: hasField("lead_time"),
      text: "No lead time is given, so an order is taken to arrive on the same day.",
      code: "no_lead_time",
    },
    {
      isGiven: hasField("order_multiple"),
      text: `No case size is given, so an order may be a fraction. For single units, set “${fieldName("order_multiple")}” to 1.`,
    },
  ];
  return checks.filter(({ isGiven }) => !isGiven);
}

export function requestFor(sources, today, defaults) {
  const used = inUse(sources);
  const items = used.find(({ table }) => table === "items");
  const body = new FormData();
  // The other sheets of the items' workbook are found there, so it is sent only once.
  for (const source of used.filter((one) => one === items || one.content !== items.content)) {
    body.append(source.table, source.content, source.fileName);
  }
  // Or a sheet that the buyer left out would be read all the same, for its name.
  const absent = Object.keys(TABLES).filter((name) => items.sheet && !used.some(({ table }) => table === name));
  const options = [
    ...used.flatMap((source) => source.options()),
    ...absent.map((name) => ["sheet", `${name}/none`]),
    ...[["today", today], ...defaults].map(([field, value]) => ["set", `${field}:${value}`]),
  ];
  return { body, options };
}
