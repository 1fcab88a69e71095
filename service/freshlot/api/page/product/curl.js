// The current call as a command for a POSIX shell.

import { hasKey } from "../api.js";
import { byId } from "../dom.js";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

export function showCurl(path, data) {
  const lines = [
    `curl ${quoted(new URL(path, document.baseURI).href)}`,
    "-H 'Content-Type: application/json'",
    // The key itself stays out of what gets pasted into tickets and chats.
    ...(hasKey() ? ['-H "X-API-Key: $FRESHLOT_API_KEY"'] : []),
    `-d ${quoted(JSON.stringify(data))}`,
  ];
  byId("curl").textContent = lines.join(" \\\n  ");
  byId("copied").textContent = "";
}

export async function copyCurl() {
  try {
    await navigator.clipboard.writeText(byId("curl").textContent);
    byId("copied").textContent = "Copied.";
  } catch {
    // Browsers offer the clipboard only over HTTPS and on localhost.
    getSelection().selectAllChildren(byId("curl"));
    byId("copied").textContent = "Selected. Press Ctrl+C to copy it.";
  }
}
