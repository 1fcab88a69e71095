// The spreadsheet card: a file in, progress, and the answers out.

import { Problem } from "../api.js";
import { byId, element, onFilesChosen, onSubmit, save } from "../dom.js";
import { cancel, contentOf, follow, resultFile, resultPage, submit } from "../jobs.js";
import { SPEC_WORDING } from "../labels.js";
import { faultList, showProblem as showFaults } from "../problems.js";
import { tableReport } from "../report.js";
import { figure } from "../words.js";
import { viewOf } from "./answers.js";
import { template } from "./example.js";
import { chosenForm } from "./item.js";

const PREVIEW_ROWS = 10;

let file, job;
let isRunning = false;

export function setUpSheet() {
  onFilesChosen("file", ([chosen]) => runSheet(chosen));
  onSubmit("sheet", () => runSheet(file));
  byId("cancel").addEventListener("click", () => cancel(job).catch(showProblem));
  byId("download").addEventListener("click", () => download().catch(showProblem));
  byId("template").addEventListener("click", () => {
    save(new Blob([template(chosenForm())], { type: "text/csv" }), `${chosenForm().name}.csv`);
  });
}

export async function runSheet(chosen) {
  if (!chosen) return;
  if (isRunning) return showProblem({ message: "A file is still running. Wait for it, or cancel it." });
  [file, isRunning] = [chosen, true];
  byId("sheet").scrollIntoView({ block: "nearest" });
  byId("sheet-error").textContent = "";
  byId("preview").replaceChildren();
  byId("report").replaceChildren();
  byId("progress").removeAttribute("value");
  show(`Reading ${file.name}…`, "progress");
  try {
    await run();
  } catch (problem) {
    show(`${file.name} has no answers.`, "run");
    showProblem(problem);
    byId("sheet-options").open ||= problem.status === 422;
  }
  isRunning = false;
}

/** From lines such as `map=Item no:id`. */
function typedOptions() {
  const lines = byId("options")
    .value.split("\n")
    .filter((line) => line.trim());
  return lines.map((line) => {
    const [name, ...value] = line.split("=");
    if (!value.length) throw new Problem({ detail: `Write the option "${line}" as name=value.` });
    return [name.trim(), value.join("=").trim()];
  });
}

async function run() {
  job = await submit(chosenForm().name, "batch", typedOptions(), await contentOf(file));
  job = await follow(job, ({ status, done, total }) => {
    Object.assign(byId("progress"), { max: total || 1, value: done });
    const state = status === "queued" ? "waiting its turn" : `${figure(done)} of ${figure(total)} done`;
    show(`${file.name}: ${state}.`, "progress", "cancel");
  });
  if (job.status === "cancelled") return show(`${file.name} was cancelled.`, "run");
  const { results, summary } = await resultPage(job, 0, PREVIEW_ROWS);
  const counts = `${figure(summary.solved)} solved, ${figure(summary.failed)} failed`;
  show(`${file.name}, as ${job.model}: ${counts}.`, "run", "download");
  if (summary.table) byId("report").append(...tableReport(summary.table));
  if (results.length) byId("preview").append(preview(results, summary.solved + summary.failed));
}

function preview(results, count) {
  const rows = results.map(({ id, kept = {}, solution, error }, at) => {
    const outcome = solution
      ? element("td", {}, ...viewOf(solution).instruction(solution))
      : element("td", { class: "fault" }, ...faultList(error, SPEC_WORDING));
    const descriptions = Object.values(kept).map((text) => element("p", { class: "hint" }, text));
    const warnings = (solution?.warnings ?? []).map(({ message }) => element("p", { class: "hint" }, message));
    outcome.append(...warnings);
    return element("tr", {}, element("th", { scope: "row" }, id ?? `Item ${at + 1}`, ...descriptions), outcome);
  });
  const caption = count > results.length ? `The first ${results.length} items` : "Every item";
  return element("table", {}, element("caption", {}, caption), element("tbody", {}, ...rows));
}

async function download() {
  save(await resultFile(job, "csv"), `${file.name.replace(/\.[^.]*$/, "")}-answers.csv`);
}

/** A status, with only the named controls on show. Focus that would be lost moves to one of them. */
function show(status, ...controls) {
  const focused = document.activeElement;
  for (const id of ["progress", "run", "cancel", "download"]) byId(id).hidden = !controls.includes(id);
  if (focused.hidden) byId(controls.findLast((id) => id !== "progress") ?? "file").focus();
  if (byId("sheet-status").textContent !== status) byId("sheet-status").textContent = status;
}

function showProblem(problem) {
  showFaults(byId("sheet-error"), problem, SPEC_WORDING);
}
