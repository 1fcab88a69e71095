// The service's SVG charts. Each is shown as an image, in which nothing can run.

import { post } from "../api.js";
import { element } from "../dom.js";

export function clearChart(figure) {
  const shown = figure.querySelector("img");
  if (shown) URL.revokeObjectURL(shown.src);
  figure.replaceChildren();
}

export async function showChart(figure, alt, path, data, signal) {
  let content;
  try {
    const chart = await (await post(`${path}?format=svg`, data, signal)).blob();
    content = element("img", { alt, src: URL.createObjectURL(chart) });
  } catch (error) {
    if (signal.aborted) return;
    content = element("p", { class: "hint" }, `${alt}: no chart. ${error.message}`);
  }
  clearChart(figure);
  figure.append(content);
}
