// Building elements. Strings only ever become text nodes, so no caller's text can be markup.

let lastId = 0;

export const byId = (id) => document.getElementById(id);

export const newId = () => `part-${++lastId}`;

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const hint = (...text) => element("p", { class: "hint" }, ...text);

export const strong = (text) => element("strong", {}, text);

export function button(text, onClick, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", onClick);
  return made;
}

/** A list to choose from. `choices` holds pairs of a value and its text. */
export function select(choices, chosen, onChange, attributes = {}) {
  const made = element("select", attributes, ...choices.map(([value, text]) => new Option(text, value)));
  made.value = chosen;
  made.addEventListener("change", () => onChange(made.value));
  return made;
}

export function labelled(text, control) {
  control.id ||= newId();
  return element("div", {}, element("label", { for: control.id }, text), control);
}

/** A row that is shorter than the headings ends in an error, which takes the rest of its width. */
export function table(caption, headings, rows, attributes = {}) {
  const line = (tag, cells, scope) => element("tr", {}, ...cells.map((cell) => element(tag, scope, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => line("td", cells)));
  for (const { cells, lastChild } of body.rows) {
    const spare = headings.length - cells.length;
    if (spare > 0) Object.assign(lastChild, { colSpan: spare + 1, className: "fault" });
  }
  const made = element("table", attributes, body);
  if (headings.length) made.prepend(element("thead", {}, line("th", headings, { scope: "col" })));
  if (caption) made.prepend(element("caption", {}, caption));
  return made;
}

/** For a table that may be wider than a phone. The keyboard can scroll it too. */
export const scrolling = (name, content) =>
  element("div", { class: "scrolling", role: "region", "aria-label": name, tabindex: "0" }, content);

export const folded = (title, ...content) => element("details", {}, element("summary", {}, title), ...content);

export function onSubmit(id, react) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    react();
  });
}

export function onFilesChosen(id, react) {
  byId(id).addEventListener("change", ({ target }) => {
    react([...target.files]);
    // Or choosing the same file again, once mended, would fire nothing.
    target.value = "";
  });
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
