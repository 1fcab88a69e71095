// One table of the buyer's: a CSV file or a workbook's sheet, and what has been chosen for its columns.

import { call } from "../api.js";
import { contentOf } from "../jobs.js";
import { recall } from "./memory.js";
import { LAYOUTS, TABLES } from "./tables.js";

/** A column that is carried through to the download, though it is no field. */
export const KEPT = "(kept)";
/** A column that is left out even where the reader suspects it of holding another's units. */
export const IGNORED = "(ignored)";

export const isField = (chosen) => !["", KEPT, IGNORED].includes(chosen);

async function preview(content, options) {
  const query = new URLSearchParams(Object.entries(options).filter(([, value]) => value));
  return (await (await call(`v1/plan/preview?${query}`, { method: "POST", body: content })).json()).tables;
}

/** A source for each table in the file, matched as it was last time, or else as the service guesses. */
export async function sourcesIn(file) {
  const content = await contentOf(file);
  const sources = (await preview(content, { name: file.name })).map((found) => new Source(file.name, content, found));
  // A file that cannot be read as the last one was is simply matched afresh.
  for (const source of sources) await source.restore(recall(source)).catch(() => {});
  return sources;
}

class Source {
  /** The reader's options that the buyer has chosen, such as `decimal`. */
  reading = {};
  isRemembered = false;

  constructor(fileName, content, found) {
    Object.assign(this, { fileName, content, sheet: found.sheet });
    this.firstHeadings = found.columns.map(({ heading }) => heading);
    this.#adopt(found);
  }

  get name() {
    return this.sheet ? `${this.fileName}, sheet ${this.sheet}` : this.fileName;
  }

  /** Each column gets a `chosen` field, which is empty if it is not used. So is `table`. */
  #adopt({ table = "", layout, fields, columns, column_count: columnCount }) {
    Object.assign(this, { table, layout, fields, columnCount });
    this.columns = columns.map((column) => ({
      ...column,
      chosen: column.field ?? "",
      isGuess: column.field !== column.known_as,
    }));
  }

  /** Read it again as this table. Choices that still make sense stay. */
  async readAs(table, reading = this.reading) {
    if (!table) return void (this.table = "");
    const before = table === this.table ? this.choices() : undefined;
    const { header, delimiter, encoding } = reading;
    const [found] = await preview(this.content, { table, sheet: this.sheet, header, delimiter, encoding });
    this.reading = reading;
    this.#adopt(found);
    if (before) this.#apply(before);
  }

  /** What to remember. A column goes by its heading, so that it may move. */
  choices() {
    const fields = this.columns.map((column) => [this.#nameOf(column), column.chosen]);
    return { table: this.table, layout: this.layout, reading: this.reading, fields };
  }

  async restore(choices) {
    if (!choices) return;
    if (choices.table !== this.table || Object.values(choices.reading).some(Boolean)) {
      await this.readAs(choices.table, choices.reading);
    }
    this.isRemembered = this.#apply(choices);
  }

  /** Whether they settled every column that matters. */
  #apply({ layout, fields }) {
    const chosen = new Map(fields);
    const { known = [], fresh = [] } = Object.groupBy(this.columns, (one) =>
      chosen.has(this.#nameOf(one)) ? "known" : "fresh",
    );
    if (known.length) this.layOut(layout);
    for (const column of known) this.match(column, chosen.get(this.#nameOf(column)));
    const present = new Set(known.map((column) => this.#nameOf(column)));
    const isLost = fields.some(([name, field]) => field && !present.has(name));
    return !isLost && !fresh.some((column) => column.chosen);
  }

  layOut(layout) {
    this.layout = layout;
    for (const column of this.columns) if (LAYOUTS[layout].implied.includes(column.chosen)) column.chosen = "";
  }

  /** A field has one column, so any other gives it up. */
  match(column, field) {
    column.isGuess = false;
    for (const other of this.columns) if (other.chosen === field && isField(field)) other.chosen = "";
    column.chosen = field;
  }

  has(field) {
    return this.columns.some(({ chosen }) => chosen === field);
  }

  missingFields() {
    return (TABLES[this.table]?.needed ?? []).filter(
      (field) => !this.has(field) && !LAYOUTS[this.layout].implied.includes(field),
    );
  }

  /** Pairs for the query, each with its table's prefix. */
  options() {
    const options = Object.entries({ ...this.reading, sheet: this.sheet }).filter(([, value]) => value);
    for (const column of this.columns) {
      const { chosen, heading } = column;
      const name = this.#nameOf(column);
      if (chosen === KEPT) options.push(["keep", name]);
      if (!isField(chosen)) {
        if (column.needs_ignore || chosen === IGNORED) options.push(["ignore", heading || name]);
      } else if (chosen !== column.known_as || name !== heading) {
        options.push(["map", `${name}:${chosen}`]);
      }
    }
    if (this.layout !== "column_per_item") options.push(["ignore", "*"]);
    return options.map(([name, value]) => [name, `${this.table}/${value}`]);
  }

  /** Its heading, or its letter where that would not single it out. */
  #nameOf({ column, heading }) {
    const isUnique = heading && this.columns.filter((other) => other.heading === heading).length === 1;
    return isUnique ? heading : column;
  }
}
