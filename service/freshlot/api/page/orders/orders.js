// Today's orders: files in, their columns matched, and a job whose answer is the order list.

import { byId, element, onFilesChosen, onSubmit } from "../dom.js";
import { faultSentences, showProblem, showSentences } from "../problems.js";
import { daysAfter, localToday } from "../words.js";
import { offerBacktest, setUpBacktest, withdrawBacktest } from "./backtest.js";
import { defaults, rememberDefaults, setUpDefaults } from "./defaults.js";
import { READING_OPTIONS, sourceCard } from "./matching.js";
import { isSameExport, remember } from "./memory.js";
import { runJob } from "./progress.js";
import { gaps, obstacles, requestFor } from "./request.js";
import { setUpResults, showResults } from "./results.js";
import { sampleFiles } from "./sample.js";
import { sourcesIn } from "./source.js";

/** Each source with its card. */
const cards = new Map();
let isSample = false;
let running = new AbortController();

const sources = () => [...cards.keys()];

export function setUpOrders() {
  byId("today").value = localToday();
  byId("today").addEventListener("input", noteChange);
  onFilesChosen("files", addFiles);
  byId("sample").addEventListener("click", async () => {
    await addFiles(sampleFiles(byId("today").value || localToday()), true);
    if (cards.size) plan();
  });
  byId("change").addEventListener("click", () => {
    // The list stays until something does change, as it may have taken minutes.
    byId("setup").hidden = byId("plan").hidden = false;
    byId("files").focus();
  });
  onSubmit("setup", plan);
  setUpDefaults(noteChange);
  setUpResults();
  setUpBacktest();
}

export async function addFiles(files, areSamples = false) {
  if (isSample) sources().forEach(remove);
  isSample = areSamples;
  noteChange();
  byId("files-status").textContent = "Reading…";
  const outcomes = await Promise.allSettled(files.map(sourcesIn));
  const added = outcomes.flatMap(({ value = [] }) => value);
  const replaced = sources().filter((old) => added.some((one) => one.name === old.name || isSameExport(one, old)));
  replaced.forEach(remove);
  added.forEach(add);
  const faults = outcomes.flatMap(({ reason }, at) =>
    reason ? faultSentences(reason).map((text) => `${files[at].name}: ${text}`) : [],
  );
  showSentences(byId("files-error"), faults);
  byId("files-status").textContent = replaced.length ? `Replaced: ${replaced.map(({ name }) => name).join(", ")}.` : "";
  noteChange();
}

function add(source) {
  const onRemove = () => {
    remove(source);
    noteChange();
    byId("files").focus();
  };
  cards.set(source, sourceCard(source, { onChange: noteChange, onRemove }));
  byId("sources").append(cards.get(source));
}

function remove(source) {
  cards.get(source).remove();
  cards.delete(source);
}

/** Orders that were worked out from other inputs must not stay on show. */
function noteChange() {
  running.abort();
  withdrawBacktest();
  byId("results").hidden = true;
  byId("setup").hidden = byId("plan").hidden = false;
  byId("setup").classList.toggle("has-files", cards.size > 0);
  byId("setup-end").hidden = byId("setup-actions").hidden = !cards.size;
  byId("sample-notice").hidden = !(isSample && cards.size);
  byId("setup-error").replaceChildren();
  byId("advice").replaceChildren(
    ...gaps(sources(), defaults()).map(({ text }) => element("p", { class: "warning" }, text)),
  );
}

async function plan() {
  noteChange();
  const today = byId("today").value;
  const found = obstacles(sources(), today);
  if ([...cards.values()].some((card) => card.ariaBusy === "true"))
    found.push("A file is still being read. Try again in a moment.");
  if (found.length) {
    showSentences(byId("setup-error"), found);
    return byId("setup-error").focus();
  }
  if (!isSample) remember(sources());
  rememberDefaults();
  const request = requestFor(sources(), today, defaults());
  const stopper = (running = new AbortController());
  stopper.signal.addEventListener("abort", () => offerAgain(byId("plan-progress").contains(document.activeElement)));
  byId("plan").hidden = true;
  try {
    const withDays = { ...request, options: [...request.options, ["days", "true"]] };
    const done = await runJob("batch", withDays, byId("plan-progress"), stopper);
    if (!done) return stopper.abort();
    byId("setup").hidden = true;
    byId("files-status").textContent = "";
    const lastSale = lastSaleUsed(done.answer.summary, today);
    showResults(done, { today, lastSale, sources: sources(), defaults: defaults(), gaps: gaps(sources(), defaults()) });
    offerBacktest(request, lastSale);
  } catch (problem) {
    offerAgain(false);
    refuse(problem);
  }
}

/** A plan ignores the sales from its own day on. */
function lastSaleUsed({ tables = [] }, today) {
  const last = tables.find(({ name }) => name === "sales")?.last_date;
  return last >= today ? daysAfter(today, -1) : last;
}

function offerAgain(takesFocus) {
  byId("plan").hidden = false;
  if (takesFocus) byId("plan").focus();
}

/** Unfold whatever may mend it. */
function refuse(problem) {
  showProblem(byId("setup-error"), problem);
  const isOfReading = problem.errors?.some(({ field }) => READING_OPTIONS.includes(field.split(/[./]/).pop()));
  const folds = isOfReading ? "details" : "details.columns";
  if (problem.status === 422) for (const fold of byId("sources").querySelectorAll(folds)) fold.open = true;
  if (problem.status !== 401) byId("setup-error").focus();
}
