// Form fields from a JSON Schema.
//
// A field is {node, read(), find(path)}. `read` gives its value, or undefined if it is empty, and `find`
// gives the field that an error's path names, or the nearest one around it. Nothing is checked here:
// text that is no number is sent as it stands, and the service says what is wrong.

import { button, element } from "./dom.js";
import { label } from "./words.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LIST_SEPARATOR = /\s*;\s*|,?\s+/;

let lastId = 0;

const numberIn = (text) => (NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text);
const hint = (schema, more = "") =>
  element("p", { class: "hint", id: `hint-${++lastId}` }, `${schema.description ?? ""} ${more}`.replaceAll("`", ""));

/** The example's fields and the required ones, and the rest folded away. */
export function requestFields(schema, example) {
  const fields = fieldsOf(schema, example, "");
  const isShown = (name) => name in example || schema.required?.includes(name) || name === "method";
  const grid = (names) => element("div", { class: "grid" }, ...names.map((name) => fields.get(name).node));
  const names = [...fields.keys()];
  const rest = names.filter((name) => !isShown(name));
  const node = element("div", {}, grid(names.filter(isShown)));
  if (rest.length) node.append(element("details", {}, element("summary", {}, "More fields"), grid(rest)));
  return group(node, fields);
}

function fieldsOf(schema, values, prefix) {
  const entries = Object.entries(schema.properties);
  return new Map(entries.map(([name, inner]) => [name, field(name, inner, values?.[name], prefix + name)]));
}

function field(name, schema, value, path) {
  if (schema.properties) return objectField(name, schema, value, path);
  if (schema.items?.properties) return rowsField(name, schema, value ?? [], path);
  if (schema.enum) return choiceField(name, schema, value, path);
  const input = element("input", { name: path, autocomplete: "off", spellcheck: "false" });
  input.value = [value ?? []].flat().join("; ");
  const parse = (schema.items ?? schema).type === "string" ? String : numberIn;
  if (schema.items) {
    const list = (text) => text.split(LIST_SEPARATOR).filter(Boolean).map(parse);
    const listField = control(name, input, hint(schema, "Separate the entries with spaces or semicolons."), list);
    listField.node.classList.add("wide");
    return listField;
  }
  input.placeholder = schema.default ?? "";
  return control(name, input, hint(schema), parse);
}

function choiceField(name, schema, value, path) {
  const choices = "default" in schema ? schema.enum : ["", ...schema.enum];
  const select = element("select", { name: path }, ...choices.map((choice) => new Option(choice || "(default)", choice)));
  select.value = value ?? schema.default ?? "";
  const isImplied = (choice) => choice === schema.default && name !== "type";
  return control(name, select, hint(schema), (choice) => (isImplied(choice) ? undefined : choice));
}

function control(name, input, description, parse) {
  input.id = `field-${++lastId}`;
  input.setAttribute("aria-describedby", description.id);
  const node = element("div", {}, element("label", { for: input.id }, label(name)), input, description);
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

function gridOf(fields) {
  return element("div", { class: "grid" }, ...[...fields.values()].map((one) => one.node));
}

function objectField(name, schema, value, path) {
  const fields = fieldsOf(schema, value, `${path}.`);
  const byType = schema.properties.type?.["x-fields-by-type"];
  if (byType) {
    const type = fields.get("type").input;
    const showChosen = () => {
      for (const [name, one] of fields) one.node.hidden = name !== "type" && !byType[type.value].includes(name);
    };
    type.addEventListener("change", showChosen);
    showChosen();
  }
  const self = group(element("fieldset", { class: "wide" }, element("legend", {}, label(name)), gridOf(fields)), fields);
  const readAll = self.read;
  self.read = () => (Object.keys(readAll()).length ? readAll() : undefined);
  return self;
}

/** A list of objects, such as price breaks. */
function rowsField(name, schema, values, path) {
  let rows = [];
  const add = button("Add a row", () => addRow({}).node.querySelector("input").focus());
  const node = element("fieldset", { class: "wide" }, element("legend", {}, label(name)), hint(schema), add);

  function addRow(value) {
    const fields = fieldsOf(schema.items, value, `${path}.`);
    const row = group(element("div", { class: "entry" }, gridOf(fields)), fields);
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
