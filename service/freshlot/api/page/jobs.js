// Spreadsheets as a job: submit it, follow it, and fetch its result.

import { call, get, Problem } from "./api.js";

const POLL_MILLISECONDS = 250;
const PATIENCE_POLLS = 120;

const pause = () => new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));

/** A copy in memory, as a browser refuses to read a file again once it has been saved over. */
export async function contentOf(file) {
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Problem({ detail: `${file.name} cannot be read, or has changed since it was chosen. Choose it again.` });
  });
  // The service tells a workbook and JSON from text by their bytes.
  return new Blob([bytes], { type: "text/csv" });
}

/** `options` holds pairs of a name and a value. `body` is one file's content, or a form of several. */
export async function submit(model, operation, options, body) {
  const query = new URLSearchParams([["model", model], ["operation", operation], ...options]);
  return (await call(`v1/jobs?${query}`, { method: "POST", body })).json();
}

/** The job once it has succeeded or been cancelled. A job outlives a restart, so a silent or busy service is waited for. */
export async function follow(job, onProgress) {
  for (let missed = 0; job.status === "queued" || job.status === "running";) {
    onProgress(job);
    await pause();
    try {
      job = await get(`v1/jobs/${job.id}`);
      missed = 0;
    } catch (problem) {
      if ((problem.status > 0 && problem.status < 500) || ++missed > PATIENCE_POLLS) throw problem;
    }
  }
  if (job.status === "failed") throw new Problem(job.error);
  return job;
}

export const cancel = (job) => call(`v1/jobs/${job.id}`, { method: "DELETE" });

export const resultPage = (job, offset, limit) => get(`v1/jobs/${job.id}/result?offset=${offset}&limit=${limit}`);

export const resultFile = async (job, format) => (await call(`v1/jobs/${job.id}/result?format=${format}`)).blob();
