// Loads the spec, asks for a key if need be, and shows the view that the address names.

import { access, get, useKey } from "./api.js";
import { byId, onSubmit } from "./dom.js";
import { addFiles, setUpOrders } from "./orders/orders.js";
import { offers } from "./product/offers.js";
import { offer, setUpProduct } from "./product/item.js";
import { runSheet, setUpSheet } from "./product/sheet.js";
import { solvables } from "./spec.js";

let forms;

const currentView = () => ["product", "papers"].find((name) => location.hash === `#${name}`) ?? "orders";

function showView() {
  const view = currentView();
  for (const link of byId("views").children) link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
  if (!forms) return;
  byId("orders-view").hidden = view !== "orders";
  byId("workspace").hidden = view === "orders";
  if (view !== "orders") offer(forms[view]);
}

async function load() {
  byId("page-error").textContent = "";
  try {
    // The spec is open to all, so the second call finds out whether a key is needed.
    const [spec, { models }] = await Promise.all([get("openapi.json"), get("v1/models")]);
    forms ??= offers(solvables(spec), models);
  } catch (problem) {
    byId("page-error").textContent = problem.message;
    return;
  }
  const wasLocked = !byId("key-form").hidden;
  byId("key-form").hidden = true;
  showView();
  if (wasLocked) byId(currentView() === "orders" ? "files" : "model").focus();
}

/** On the whole page, since a browser would otherwise leave it to open a file that just misses. */
function onDraggedFiles(name, react) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    react?.([...event.dataTransfer.files]);
  });
}

access.addEventListener("unauthorized", () => {
  byId("key-form").hidden = false;
  byId("key").focus();
});
onSubmit("key-form", () => {
  useKey(byId("key").value);
  load();
});
onDraggedFiles("dragover");
onDraggedFiles("dragleave");
onDraggedFiles("drop", (files) => {
  if (!forms) return;
  if (byId("sheet").checkVisibility()) return runSheet(files[0]);
  location.hash = "orders";
  addFiles(files);
});
addEventListener("hashchange", showView);
setUpOrders();
setUpProduct();
setUpSheet();
showView();
load();
