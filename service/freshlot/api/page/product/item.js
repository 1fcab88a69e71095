// One product: its form, and the answer to it.

import { post } from "../api.js";
import { byId, onSubmit } from "../dom.js";
import { SPEC_WORDING } from "../labels.js";
import { showProblem } from "../problems.js";
import { viewOf } from "./answers.js";
import { clearChart, showChart } from "./charts.js";
import { copyCurl, showCurl } from "./curl.js";
import { exampleNotice } from "./example.js";
import { clearFaults, showFaults } from "./faults.js";
import { requestFields } from "./fields.js";
import { sensitivityTable } from "./sensitivity.js";

const CHANGED = "The inputs have changed. Press Solve, or Enter in any field.";

let offered, form, isEdited;
let latest = new AbortController();

export const chosenForm = () => offered.find(({ name }) => name === byId("model").value);

const request = () => ({ ...form.read(), ...chosenForm().fixed });

export function setUpProduct() {
  onSubmit("item", async () => {
    // The form is long, and on a narrow screen the answer lies below it.
    if (await solve()) byId("sentence").scrollIntoView({ block: "nearest" });
  });
  byId("model").addEventListener("change", showExample);
  byId("restore").addEventListener("click", showExample);
  byId("fields").addEventListener("input", noteEdit);
  byId("copy").addEventListener("click", copyCurl);
}

/** Show these forms to choose from. If they are on show already, what was typed stays. */
export function offer(forms) {
  if (forms === offered) return;
  offered = forms;
  byId("model-label").textContent = forms[0].source ? "Paper" : "Question";
  byId("model").replaceChildren(...forms.map(({ name, title }) => new Option(title, name)));
  showExample();
}

function showExample() {
  const chosen = chosenForm();
  form = requestFields(chosen.schema, chosen.example, chosen.wording);
  byId("model-summary").textContent = chosen.summary;
  byId("model-source").textContent = chosen.source ?? "";
  byId("fields").replaceChildren(form.node);
  // Many items' orders for today have a view of their own.
  byId("sheet").hidden = chosen.name === "plan";
  solve();
}

/** The answer on show no longer belongs to the form. Charts that are under way are left to finish. */
function noteEdit() {
  isEdited = true;
  byId("answer").classList.add("stale");
  byId("answer").ariaBusy = "false";
  if (byId("sentence").textContent !== CHANGED) byId("sentence").textContent = CHANGED;
  showCurl(`${chosenForm().path}/solve`, request());
}

/** Whether there is an answer. A newer call drops an older one. */
async function solve() {
  latest.abort();
  const { signal } = (latest = new AbortController());
  const [chosen, sent] = [chosenForm(), request()];
  const path = `${chosen.path}/solve`;
  isEdited = false;
  showCurl(path, sent);
  clearFaults(form);
  byId("item-error").replaceChildren();
  byId("sentence").textContent = "Solving…";
  byId("answer").ariaBusy = "true";
  let solution;
  try {
    solution = await (await post(path, sent, signal)).json();
  } catch (problem) {
    if (!signal.aborted && !isEdited) refuse(problem, chosen.wording);
    return false;
  }
  if (isEdited) return false;
  const view = viewOf(solution);
  const details = [...exampleNotice(chosen, sent), ...view.details(solution, chosen.wording)];
  show([...view.instruction(solution), ...view.consequences(solution, chosen.wording)], details);
  if (view.chart) showChart(byId("stock-chart"), view.chart, path, sent, signal);
  const sensitivity = `${chosen.path}/sensitivity`;
  // Its bars bear the fields' own names, which a buyer's form does not use.
  if (chosen.wording === SPEC_WORDING)
    showChart(byId("tornado-chart"), "How each input moves the result", sensitivity, { base: sent }, signal);
  if (view.scenarioFigures) byId("sensitivity").append(sensitivityTable(chosen, sent, view, signal));
  return true;
}

function refuse(problem, wording) {
  show(["There is no answer for these inputs."], []);
  showProblem(byId("item-error"), problem, wording);
  showFaults(form, problem.errors ?? [], wording);
}

function show(sentence, details) {
  byId("answer").ariaBusy = "false";
  byId("answer").classList.remove("stale");
  byId("sentence").replaceChildren(...sentence);
  byId("solution").replaceChildren(...details);
  byId("sensitivity").replaceChildren();
  for (const figure of byId("charts").children) clearChart(figure);
}
