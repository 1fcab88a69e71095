// A job of the orders' view, run with a progress bar and a way to cancel it.

import { button, element } from "../dom.js";
import { cancel, follow, resultPage, submit } from "../jobs.js";
import { counted, figure } from "../words.js";

const PAGE_ITEMS = 250;
const SECONDS_BEFORE_ESTIMATE = 5;

/** The job with its whole answer, or nothing once `stopper` has been aborted. The bar is shown in `place`. */
export async function runJob(operation, { options, body }, place, stopper) {
  const bar = element("progress", { "aria-label": "Items done" });
  const status = element("span", { class: "muted" }, "Reading the files…");
  const stop = button("Cancel", () => stopper.abort());
  const shown = element("div", { class: "working" }, bar, element("div", { class: "spread" }, status, stop));
  const { signal } = stopper;
  let job, began;

  function show(text, done, total) {
    signal.throwIfAborted();
    Object.assign(bar, { max: total || 1, value: done });
    status.textContent = text;
  }

  function showProgress({ status: state, done, total }) {
    if (state === "queued") return show("Waiting for other work to end…", 0, total);
    began ??= { at: Date.now(), done };
    show(`${figure(done)} of ${counted(total, "item")} done${timeLeft(began, done, total)}`, done, total);
  }

  place.replaceChildren(shown);
  stop.focus();
  // The page could not find the job again, so the browser asks before it leaves.
  const askFirst = (event) => event.preventDefault();
  addEventListener("beforeunload", askFirst);
  signal.addEventListener("abort", () => shown.remove());
  try {
    // Not aborted, or the job might be stored with nobody left to cancel it.
    job = await submit("plan", operation, options, body);
    job = await follow(job, showProgress);
    if (job.status === "cancelled") return;
    const answer = await resultPage(job, 0, PAGE_ITEMS);
    for (let offset = answer.next_offset; offset;) {
      show("Fetching the answers…", offset, job.total);
      const page = await resultPage(job, offset, PAGE_ITEMS);
      answer.results.push(...page.results);
      offset = page.next_offset;
    }
    signal.throwIfAborted();
    return { job, answer };
  } catch (problem) {
    if (!signal.aborted) throw problem;
    if (job) cancel(job).catch(() => {}); // Nobody waits for it, so a failure here loses nothing.
  } finally {
    removeEventListener("beforeunload", askFirst);
    shown.remove();
  }
}

function timeLeft(began, done, total) {
  const seconds = (Date.now() - began.at) / 1000;
  if (seconds < SECONDS_BEFORE_ESTIMATE || done === began.done) return "";
  const minutes = Math.round((seconds * (total - done)) / (done - began.done) / 60);
  return minutes ? `, about ${counted(minutes, "minute")} to go` : "";
}
