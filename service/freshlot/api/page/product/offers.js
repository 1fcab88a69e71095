// The forms on offer: a buyer's, in plain words and days, and the papers', as they were published.

import { BUYERS_WORDING, SPEC_WORDING } from "../labels.js";
import { label } from "../words.js";

const FOR_BUYERS = {
  plan: { title: "What to order today", summary: "From the stock on your shelf and the orders on the road." },
  general: {
    title: "A standing order",
    summary: "The best quantity to order again and again, where sales are steady.",
    // Nobody's goods spoil by the example's law, and it is easily overlooked among the fields.
    replaced: { lifetime: { type: "none" } },
    fixed: { time_unit: "day" },
  },
};
/** The labels say days, so nothing may say otherwise. */
const UNIT_FIELDS = ["time_unit", "time_units"];

/** Each is a solvable with a `title`, a `wording`, and the `fixed` fields that go with every request. */
export function offers(solvables, models) {
  const sources = new Map(models.map(({ name, source }) => [name, source]));
  const buyers = Object.keys(FOR_BUYERS).map((name) => forBuyer(solvables.find((one) => one.name === name)));
  const others = solvables
    .filter(({ name }) => !(name in FOR_BUYERS))
    .map((one) => asDeclared(one, sources.get(one.name)));
  return {
    product: [...buyers, ...others.filter(({ source }) => !source)],
    papers: others.filter(({ source }) => source),
  };
}

function forBuyer(solvable) {
  const { replaced, ...own } = FOR_BUYERS[solvable.name];
  const fields = Object.entries(solvable.schema.properties).filter(([name]) => !UNIT_FIELDS.includes(name));
  const schema = { ...solvable.schema, properties: Object.fromEntries(fields) };
  return { ...solvable, ...own, schema, example: { ...solvable.example, ...replaced }, wording: BUYERS_WORDING };
}

function asDeclared(solvable, source) {
  const summary = `${solvable.summary} Use one currency and one unit of time throughout.`;
  return { ...solvable, title: label(solvable.name.replaceAll("-", " ")), summary, source, wording: SPEC_WORDING };
}
