// One product: its form, and the answer to it.

import { post } from "./api.js";
import { clearChart, showChart } from "./charts.js";
import { showCurl } from "./curl.js";
import { byId } from "./dom.js";
import { clearFaults, showFaults } from "./faults.js";
import { requestFields } from "./fields.js";
import { solutionView } from "./solution.js";
import { modelPath, requestSchema } from "./spec.js";
import { consequences, instruction } from "./words.js";

let model, form;
let latest = new AbortController();

export function showExample(spec, chosen) {
  model = chosen.name;
  form = requestFields(requestSchema(spec, model), chosen.example);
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
  showCurl(modelPath(model, "solve"), form.read());
}

/** Whether there is an answer. A newer call drops an older one. */
export async function solve() {
  latest.abort();
  const { signal } = (latest = new AbortController());
  const [path, request] = [modelPath(model, "solve"), form.read()];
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
  show([...instruction(solution), ...consequences(solution)], solutionView(solution));
  showChart(byId("stock-chart"), "Stock through one cycle", path, request, signal);
  const sensitivity = modelPath(model, "sensitivity");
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
