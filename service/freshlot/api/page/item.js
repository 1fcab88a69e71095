// One product: its form, and the answer to it.

import { viewOf } from "./answers.js";
import { post } from "./api.js";
import { clearChart, showChart } from "./charts.js";
import { showCurl } from "./curl.js";
import { byId } from "./dom.js";
import { clearFaults, showFaults } from "./faults.js";
import { requestFields } from "./fields.js";

let routes, form;
let latest = new AbortController();

export function showExample(chosen) {
  routes = chosen.path;
  form = requestFields(chosen.schema, chosen.example);
  const units = "Use one currency throughout, and one unit of time wherever you state no other.";
  byId("model-summary").textContent = `${chosen.summary} ${units}`;
  byId("fields").replaceChildren(form.node);
  return solve();
}

/** The answer on show no longer belongs to the form. */
export function noteEdit() {
  latest.abort();
  byId("answer").classList.add("stale");
  byId("answer").ariaBusy = "false";
  const notice = "The inputs have changed. Press Solve, or Enter in any field.";
  if (byId("sentence").textContent !== notice) byId("sentence").textContent = notice;
  showCurl(`${routes}/solve`, form.read());
}

/** Whether there is an answer. A newer call drops an older one. */
export async function solve() {
  latest.abort();
  const { signal } = (latest = new AbortController());
  const [path, request] = [`${routes}/solve`, form.read()];
  showCurl(path, request);
  clearFaults(form);
  byId("item-error").textContent = "";
  byId("sentence").textContent = "Solving…";
  byId("answer").ariaBusy = "true";
  let solution;
  try {
    solution = await (await post(path, request, signal)).json();
  } catch (problem) {
    if (!signal.aborted) showProblem(problem);
    return false;
  }
  const view = viewOf(solution);
  show([...view.instruction(solution), ...view.consequences(solution)], view.details(solution));
  showChart(byId("stock-chart"), view.chart, path, request, signal);
  const sensitivity = `${routes}/sensitivity`;
  showChart(byId("tornado-chart"), "How each input moves the result", sensitivity, { base: request }, signal);
  return true;
}

function showProblem(problem) {
  show(["There is no answer for these inputs."], []);
  byId("item-error").textContent = problem.message;
  showFaults(form, problem.errors ?? []);
}

function show(sentence, details) {
  byId("answer").ariaBusy = "false";
  byId("answer").classList.remove("stale");
  byId("sentence").replaceChildren(...sentence);
  byId("solution").replaceChildren(...details);
  for (const figure of byId("charts").children) clearChart(figure);
}
