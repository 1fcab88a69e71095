// A spreadsheet as a job: submit it, follow it, and fetch its result.

import { call, get, Problem } from "./api.js";

const POLL_MILLISECONDS = 250;
const PATIENCE_POLLS = 120;

const pause = () => new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));

/** `options` holds lines such as `map=Item no:id`. */
export async function submit(model, file, options) {
  const query = new URLSearchParams({ model, operation: "batch" });
  for (const line of options.split("\n").filter((line) => line.trim())) {
    const [name, ...value] = line.split("=");
    if (!value.length) throw new Problem({ detail: `Write the option "${line}" as name=value.` });
    query.append(name.trim(), value.join("=").trim());
  }
  const body = await file.arrayBuffer().catch(() => {
    throw new Problem({ detail: "The file has changed or moved since it was chosen. Choose it again." });
  });
  // The service tells a workbook and JSON from text by their bytes.
  return (await call(`v1/jobs?${query}`, { method: "POST", headers: { "Content-Type": "text/csv" }, body })).json();
}

/** The job once it has ended. A job outlives a restart, so a silent or busy service is waited for. */
export async function follow(job, onProgress) {
  for (let missed = 0; job.status === "queued" || job.status === "running"; ) {
    onProgress(job);
    await pause();
    try {
      job = await get(`v1/jobs/${job.id}`);
      missed = 0;
    } catch (problem) {
      if ((problem.status > 0 && problem.status < 500) || ++missed > PATIENCE_POLLS) throw problem;
    }
  }
  return job;
}

export const cancel = (job) => call(`v1/jobs/${job.id}`, { method: "DELETE" });

export const firstResults = (job, limit) => get(`v1/jobs/${job.id}/result?limit=${limit}`);

export const resultAsCsv = async (job) => (await call(`v1/jobs/${job.id}/result?format=csv`)).blob();
