// The spreadsheet card: a file in, progress, and the answers out.

import { viewOf } from "./answers.js";
import { byId, element, save } from "./dom.js";
import { cancel, firstResults, follow, resultAsCsv, submit } from "./jobs.js";
import { tableReport } from "./report.js";
import { figure } from "./words.js";

const PREVIEW_ROWS = 10;

let file, job;
let isRunning = false;

export function setUpSheet() {
  byId("file").addEventListener("change", ({ target }) => choose(target.files[0]));
  // Or choosing the same file again, once mended, would fire nothing.
  byId("file").addEventListener("click", ({ target }) => (target.value = ""));
  byId("sheet").addEventListener("submit", (event) => {
    event.preventDefault();
    choose(file);
  });
  byId("cancel").addEventListener("click", () => cancel(job).catch(showProblem));
  byId("download").addEventListener("click", () => download().catch(showProblem));

  // On the whole page, since a browser would otherwise leave it to open a file that just misses.
  const onFiles = (name, react) =>
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      byId("drop").classList.toggle("over", name === "dragover");
      react?.(event.dataTransfer.files);
    });
  onFiles("dragover");
  onFiles("dragleave");
  onFiles("drop", (files) => {
    byId("sheet").scrollIntoView({ block: "nearest" });
    choose(files[0]);
  });
}

async function choose(chosen) {
  if (!chosen) return;
  if (isRunning) return showProblem({ message: "A file is still running. Wait for it, or cancel it." });
  [file, isRunning] = [chosen, true];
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

async function run() {
  job = await submit(byId("model").value, file, byId("options").value);
  job = await follow(job, ({ status, done, total }) => {
    Object.assign(byId("progress"), { max: total || 1, value: done });
    const state = status === "queued" ? "waiting its turn" : `${figure(done)} of ${figure(total)} done`;
    show(`${file.name}: ${state}.`, "progress", "cancel");
  });
  if (job.status === "cancelled") return show(`${file.name} was cancelled.`, "run");
  if (job.status === "failed") throw new Error(job.error.detail);
  const { results, summary } = await firstResults(job, PREVIEW_ROWS);
  const counts = `${figure(summary.solved)} solved, ${figure(summary.failed)} failed`;
  show(`${file.name}, as ${job.model}: ${counts}.`, "run", "download");
  if (summary.table) byId("report").append(...tableReport(summary.table));
  if (results.length) byId("preview").append(preview(results, summary.solved + summary.failed));
}

function preview(results, count) {
  const rows = results.map(({ id, kept = {}, solution, error }, at) => {
    const outcome = solution ? element("td", {}, ...viewOf(solution).instruction(solution)) : element("td", { class: "fault" }, error.detail);
    const descriptions = Object.values(kept).map((text) => element("p", { class: "hint" }, text));
    const warnings = (solution?.warnings ?? []).map(({ message }) => element("p", { class: "hint" }, message));
    outcome.append(...warnings);
    return element("tr", {}, element("th", { scope: "row" }, id ?? `Item ${at + 1}`, ...descriptions), outcome);
  });
  const caption = count > results.length ? `The first ${results.length} items` : "Every item";
  return element("table", {}, element("caption", {}, caption), element("tbody", {}, ...rows));
}

async function download() {
  save(await resultAsCsv(job), `${file.name.replace(/\.[^.]*$/, "")}-answers.csv`);
}

/** A status, with only the named controls on show. Focus that would be lost moves to one of them. */
function show(status, ...controls) {
  const focused = document.activeElement;
  for (const id of ["progress", "run", "cancel", "download"]) byId(id).hidden = !controls.includes(id);
  if (focused.hidden) byId(controls.findLast((id) => id !== "progress") ?? "file").focus();
  if (byId("sheet-status").textContent !== status) byId("sheet-status").textContent = status;
}

function showProblem(problem) {
  byId("sheet-error").textContent = problem.message;
}
