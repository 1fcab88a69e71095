// The sensitivity table: the answer again, with each input in turn a little lower and higher.

import { post } from "../api.js";
import { button, element, folded, hint, save, scrolling, table } from "../dom.js";
import { faultSentences, showProblem } from "../problems.js";
import { figure } from "../words.js";

const SIGNED = new Intl.NumberFormat("en", { signDisplay: "exceptZero", maximumFractionDigits: 2 });

const signed = (percent) => (percent === undefined ? "" : `${SIGNED.format(percent)}%`);

/** It is worked out when it is first opened, and a paper's is open from the start. */
export function sensitivityTable({ name, path, source, wording }, base, view, signal) {
  const content = element("div", {}, hint("Working…"));
  const error = element("div", { class: "alert", role: "alert" });
  const ask = (query) => post(`${path}/sensitivity${query}`, { base }, signal);
  const report = (problem) => signal.aborted || showProblem(error, problem, wording);
  const download = async () => save(await (await ask("?format=csv")).blob(), `${name}-sensitivity.csv`);

  async function fill() {
    try {
      const answer = await (await ask("")).json();
      const rows = scrolling("Sensitivity table", scenarioTable(answer, view, wording));
      content.replaceChildren(
        rows,
        button("Download the table", () => download().catch(report)),
      );
    } catch (problem) {
      content.replaceChildren();
      report(problem);
    }
  }

  const details = folded(source ? "Sensitivity table" : "What if the figures were a little different?", error, content);
  details.addEventListener("toggle", fill, { once: true });
  details.open = Boolean(source);
  return details;
}

function scenarioTable({ base, scenarios }, view, wording) {
  const columns = Object.keys(view.scenarioFigures(base));
  const figures = (solution) => columns.map((column) => view.scenarioFigures(solution)[column] ?? "");
  const rows = scenarios.map(({ changes: [change], solution, error, objective_change_percent: rise }) => [
    wording.label(change.parameter),
    signed(change.percent),
    change.value === undefined ? "" : figure(change.value),
    ...(solution ? [...figures(solution), signed(rise)] : [faultSentences(error, wording).join(" ")]),
  ]);
  const headings = ["Input", "Change", "Value", ...columns, "Against the base"];
  return table("", headings, [["As given", "", "", ...figures(base), ""], ...rows], { class: "figures" });
}
