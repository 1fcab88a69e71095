// Calls to the public API. Paths are relative, so that the page works under a proxy's prefix.

// Shows the service that a call is from its own page, whatever a proxy has made of Host.
const OWN_PAGE = { "X-Freshlot-Page": "1" };

let key = "";

/** Fires "unauthorized" whenever the service asks for a key. */
export const access = new EventTarget();

export const useKey = (text) => (key = text.trim());
export const hasKey = () => key !== "";

/** A refusal from the service, or the lack of any answer (status 0). */
export class Problem extends Error {
  constructor({ status = 0, detail, errors = [] }) {
    super(detail);
    this.status = status;
    this.errors = errors;
  }
}

/** The response, if it is a success. An aborted call rejects as `fetch` does. */
export async function call(path, { headers = {}, ...options } = {}) {
  let response;
  try {
    response = await fetch(path, { ...options, headers: { ...OWN_PAGE, ...headers, ...(key && { "X-API-Key": key }) } });
  } catch (error) {
    if (options.signal?.aborted) throw error;
    throw new Problem({ detail: "The service cannot be reached. Check that it is running, and try again." });
  }
  if (response.ok) return response;
  if (response.status === 401) {
    access.dispatchEvent(new Event("unauthorized"));
    throw new Problem({ status: 401, detail: key ? "The service does not accept this key." : "" });
  }
  const detail = `The service answered with status ${response.status}.`;
  throw new Problem({ detail, ...(await response.json().catch(() => ({}))), status: response.status });
}

export const get = async (path) => (await call(path)).json();

export const post = (path, data, signal) =>
  call(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(data), signal });
