// Loads the spec, and connects the page's controls.

import { access, get, useKey } from "./api.js";
import { copyCurl } from "./curl.js";
import { byId, save } from "./dom.js";
import { noteEdit, showExample, solve } from "./item.js";
import { setUpSheet } from "./sheet.js";
import { solvables } from "./spec.js";

let choices;

const chosen = () => choices.find(({ name }) => name === byId("model").value);
const showChosen = () => showExample(chosen());

function onSubmit(id, react) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    react();
  });
}

async function load() {
  byId("page-error").textContent = "";
  try {
    // The spec is open to all, so the second call finds out whether a key is needed.
    const [spec] = await Promise.all([get("openapi.json"), get("v1/models")]);
    choices = solvables(spec);
  } catch (problem) {
    byId("page-error").textContent = problem.message;
    return;
  }
  const wasLocked = !byId("key-form").hidden;
  byId("key-form").hidden = true;
  if (byId("workspace").hidden) {
    byId("model").append(...choices.map(({ name }) => new Option(name)));
    byId("workspace").hidden = false;
    showChosen();
  } else {
    solve();
  }
  if (wasLocked) byId("model").focus();
}

access.addEventListener("unauthorized", () => {
  byId("key-form").hidden = false;
  byId("key").focus();
});
onSubmit("key-form", () => {
  useKey(byId("key").value);
  load();
});
onSubmit("item", async () => {
  // The form is long, and on a narrow screen the answer lies below it.
  if (await solve()) byId("sentence").scrollIntoView({ block: "nearest" });
});
byId("model").addEventListener("change", showChosen);
byId("restore").addEventListener("click", showChosen);
byId("fields").addEventListener("input", noteEdit);
byId("copy").addEventListener("click", copyCurl);
byId("template").addEventListener("click", () => {
  const { name, template } = chosen();
  save(new Blob([template], { type: "text/csv" }), `${name}.csv`);
});
setUpSheet();
load();
