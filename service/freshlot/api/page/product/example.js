// What is left of an example in a request, so that none of it stays in force unnoticed.

import { element, strong } from "../dom.js";

/** Pairs of a dotted field and its value. A list counts as one value. */
function entries(data, prefix = "") {
  return Object.entries(data).flatMap(([name, value]) =>
    typeof value === "object" && !Array.isArray(value) ? entries(value, `${prefix}${name}.`) : [[prefix + name, value]],
  );
}

export function exampleNotice({ example, wording }, request) {
  const sent = new Map(entries(request));
  const given = entries(example).filter(([field]) => !field.endsWith(".type"));
  const left = given.filter(([field, value]) => JSON.stringify(sent.get(field)) === JSON.stringify(value));
  if (!left.length) return [];
  const text =
    left.length === given.length
      ? ["These are an example's figures. Put your own in their place."]
      : [
          strong("Still the example's: "),
          left.map(([field]) => wording.label(field)).join(", "),
          ". Check that they hold for you.",
        ];
  return [element("p", { class: "note", id: "example-notice" }, ...text)];
}

/** The example as a sheet of one row. */
export function template({ example, fixed }) {
  const cells = entries({ id: "SKU-1", ...example, ...fixed });
  const quoted = (value) => `"${JSON.stringify(value).replaceAll('"', '""')}"`;
  const values = cells.map(([, value]) => (Array.isArray(value) ? quoted(value) : value));
  return `${cells.map(([field]) => field).join(",")}\n${values.join(",")}\n`;
}
