// What the plans would have saved on past sales, beside the simple rules.

import { button, byId, element, folded, hint, onSubmit, save, scrolling, table } from "../dom.js";
import { resultFile } from "../jobs.js";
import { faultSentences, showProblem } from "../problems.js";
import { counted, dateName, daysAfter, money, percent, roughly } from "../words.js";
import { lineName } from "./lines.js";
import { runJob } from "./progress.js";

const POLICIES = { freshlot: "Freshlot", min_max: "Min and max", days_of_cover: "Days of cover" };
const MEASURES = [
  ["avoidable_cost", "Avoidable cost", money],
  ["waste", "Units thrown away", roughly],
  ["fill_rate", "Demand met from stock", percent],
];
const EXPLANATION =
  "Avoidable cost is waste, the margin on lost sales, deliveries and storage. Unless your item list sets a rule, " +
  "it gets the setting that proved best in hindsight, which no buyer could have known. The shorter the period, the more that flatters it.";

let request, lastSale;
let running = new AbortController();

export const setUpBacktest = () => onSubmit("backtest", replay);

/** It needs past sales. */
export function offerBacktest(planned, lastDayOfSales) {
  [request, lastSale] = [planned, lastDayOfSales];
  byId("backtest").hidden = !lastSale;
}

export function withdrawBacktest() {
  running.abort();
  for (const id of ["backtest-error", "verdict", "comparison"]) byId(id).replaceChildren();
}

async function replay() {
  withdrawBacktest();
  running = new AbortController();
  const from = daysAfter(lastSale, 1 - Number(byId("backtest-days").value));
  const options = [...request.options, ["from", from]];
  try {
    const done = await runJob("backtest", { ...request, options }, byId("backtest-progress"), running);
    if (done) show(done);
  } catch (problem) {
    showProblem(byId("backtest-error"), problem);
  }
  if (document.activeElement === document.body) byId("replay").focus({ preventScroll: true });
}

function show({ job, answer: { results, totals, summary } }) {
  const leftOut = summary.failed ? ` ${counted(summary.failed, "item")} could not be replayed.` : "";
  byId("verdict").textContent =
    (totals ? totals.verdict.replace(/min_max|days_of_cover/g, (rule) => POLICIES[rule].toLowerCase()) : "") + leftOut;
  if (totals) {
    const bars = MEASURES.map((measure) => comparison(totals.policies, ...measure));
    byId("comparison").append(element("div", { class: "tables" }, ...bars), hint(`${period(results)} ${EXPLANATION}`));
  }
  const download = async () => save(await resultFile(job, "csv"), "backtest.csv");
  const downloader = button("Download the comparison", () =>
    download().catch((problem) => showProblem(byId("backtest-error"), problem)),
  );
  const byItem = folded("Item by item, losses first");
  byItem.addEventListener("toggle", () => byItem.append(scrolling("Item by item", itemTable(results))), { once: true });
  byItem.open = !totals;
  byId("comparison").append(byItem, downloader);
}

function period(results) {
  const dates = results.flatMap(({ solution }) => (solution ? [solution.from, solution.to] : [])).sort();
  return `From ${dateName(dates[0])} to ${dateName(dates.at(-1))}.`;
}

function comparison(policies, measure, title, write) {
  const most = measure === "fill_rate" ? 1 : Math.max(...Object.values(policies).map((policy) => policy[measure]));
  const rows = Object.entries(POLICIES).map(([name, text]) => {
    const bar = element("span", { class: "bar" });
    bar.style.width = `${most > 0 ? Math.max(0, (100 * policies[name][measure]) / most) : 0}%`;
    const cells = [
      element("th", { scope: "row" }, text),
      element("td", {}, bar),
      element("td", {}, write(policies[name][measure])),
    ];
    return element("tr", { class: name === "freshlot" ? "own" : "" }, ...cells);
  });
  return element("table", {}, element("caption", {}, title), element("tbody", {}, ...rows));
}

function itemTable(results) {
  const saving = ({ solution }) => solution?.saving ?? -Number.MAX_VALUE;
  const named = results.map((result, position) => ({ ...result, name: lineName(result, position) }));
  const rows = named
    .sort((one, other) => saving(one) - saving(other))
    .map(({ name, solution, error }) => {
      if (error) return [name, faultSentences(error).join(" ")];
      const costs = Object.keys(POLICIES).map((policy) => money(solution.policies[policy].avoidable_cost));
      return [name, money(solution.saving), ...costs, String(solution.days)];
    });
  return table("", ["Item", "Saved", ...Object.values(POLICIES), "Days"], rows, { class: "figures" });
}
