// Form fields from a JSON Schema.
//
// A field is {node, read(), find(path)}. `read` gives its value, or undefined if it is empty, and `find`
// gives the field that an error's path names, or the nearest one around it. Nothing is checked here:
// text that is no number is sent as it stands, and the service says what is wrong.

import { button, element, folded, newId } from "../dom.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LIST_SEPARATOR = /\s*;\s*|,?\s+/;

const numberIn = (text) => (NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text);
const hint = (schema, { path, wording }, more = "") =>
  element("p", { class: "hint", id: newId() }, `${wording.hint(path, schema)} ${more}`.trim());
const grid = (fields) => element("div", { class: "grid" }, ...[...fields].map(([, one]) => one.node));
const fieldset = ({ path, wording }, ...content) =>
  element("fieldset", { class: "wide" }, element("legend", {}, wording.label(path)), ...content);

/** The example's fields and the required ones, and the rest folded away. */
export function requestFields(schema, example, wording) {
  const fields = fieldsOf(schema, example, { wording });
  const isShown = (name) => name in example || schema.required?.includes(name) || name === "method";
  return group(element("div", {}, ...foldedGrids(fields, isShown, "More fields")), fields);
}

function foldedGrids(fields, isShown, title) {
  const { shown = [], rest } = Object.groupBy(fields, ([name]) => (isShown(name) ? "shown" : "rest"));
  return rest ? [grid(shown), folded(title, grid(rest))] : [grid(shown)];
}

/** A `place` is a field's dotted `path`, with the `wording` of its form. */
function fieldsOf(schema, values, { path, wording }) {
  const place = (name) => ({ path: path ? `${path}.${name}` : name, wording });
  return new Map(
    Object.entries(schema.properties).map(([name, inner]) => [name, field(inner, values?.[name], place(name))]),
  );
}

function field(schema, value, place) {
  if (schema.properties) return objectField(schema, value, place);
  if (schema.items?.properties) return rowsField(schema, value ?? [], place);
  if (schema.enum) return choiceField(schema, value, place);
  if (schema.type === "boolean") return switchField(schema, value, place);
  const input = element("input", { autocomplete: "off", spellcheck: "false" });
  input.value = [value ?? []].flat().join("; ");
  const parse = (schema.items ?? schema).type === "string" ? String : numberIn;
  if (schema.items) {
    const list = (text) => text.split(LIST_SEPARATOR).filter(Boolean).map(parse);
    const listField = control(
      place,
      input,
      hint(schema, place, "Separate the entries with spaces or semicolons."),
      list,
    );
    listField.node.classList.add("wide");
    return listField;
  }
  input.placeholder = schema.default ?? "";
  return control(place, input, hint(schema, place), parse);
}

function choiceField(schema, value, place) {
  const choices = "default" in schema ? schema.enum : ["", ...schema.enum];
  const text = (choice) => (choice ? place.wording.choice(place.path, choice) : "(default)");
  const select = element("select", {}, ...choices.map((choice) => new Option(text(choice), choice)));
  select.value = value ?? schema.default ?? "";
  const isImplied = (choice) => choice === schema.default && !place.path.endsWith(".type");
  return control(place, select, hint(schema, place), (choice) => (isImplied(choice) ? undefined : choice));
}

function switchField(schema, value, place) {
  const select = element(
    "select",
    {},
    new Option("(default)", ""),
    new Option("Yes", "true"),
    new Option("No", "false"),
  );
  select.value = value ?? "";
  return control(place, select, hint(schema, place), JSON.parse);
}

function control({ path, wording }, input, description, parse) {
  Object.assign(input, { id: newId(), name: path });
  input.setAttribute("aria-describedby", description.id);
  const node = element("div", {}, element("label", { for: input.id }, wording.label(path)), input, description);
  const read = () => (input.value.trim() ? parse(input.value.trim()) : undefined);
  const self = { node, input, read, find: () => self };
  return self;
}

/** Fields that are hidden keep their text, and are not sent. */
function group(node, fields) {
  const self = {
    node,
    read() {
      const given = [...fields].filter(([, one]) => !one.node.hidden).map(([name, one]) => [name, one.read()]);
      return Object.fromEntries(given.filter(([, value]) => value !== undefined));
    },
    find([name, ...rest]) {
      const inner = fields.get(name);
      return inner && !inner.node.hidden ? inner.find(rest) : self;
    },
  };
  return self;
}

function objectField(schema, value, place) {
  const fields = fieldsOf(schema, value, place);
  const byType = schema.properties.type?.["x-fields-by-type"];
  if (byType) {
    const type = fields.get("type").input;
    const showChosen = () => {
      for (const [name, one] of fields) one.node.hidden = name !== "type" && !byType[type.value].includes(name);
    };
    type.addEventListener("change", showChosen);
    showChosen();
  }
  const isOfSomeTypes = (name) => Object.values(byType ?? {}).some((names) => !names.includes(name));
  const isShown = (name) => !value || name in value || isOfSomeTypes(name);
  const self = group(fieldset(place, ...foldedGrids(fields, isShown, "More")), fields);
  const readAll = self.read;
  self.read = () => (Object.keys(readAll()).length ? readAll() : undefined);
  return self;
}

/** A list of objects, such as price breaks. */
function rowsField(schema, values, place) {
  let rows = [];
  const add = button("Add a row", () => addRow({}).node.querySelector("input").focus());
  const node = fieldset(place, hint(schema, place), add);

  function addRow(value) {
    const fields = fieldsOf(schema.items, value, place);
    const row = group(element("div", { class: "entry" }, grid(fields)), fields);
    const remove = button("Remove this row", () => {
      rows = rows.filter((other) => other !== row);
      row.node.remove();
      add.focus();
      node.dispatchEvent(new Event("input", { bubbles: true }));
    });
    remove.className = "link";
    row.node.append(remove);
    add.before(row.node);
    rows.push(row);
    return row;
  }

  values.forEach(addRow);
  const filled = () => rows.filter((row) => Object.keys(row.read()).length);
  const self = {
    node,
    read: () => (filled().length ? filled().map((row) => row.read()) : undefined),
    find: ([index, ...rest]) => filled()[index]?.find(rest) ?? self,
  };
  return self;
}
