// An item's result as a line of the order list, with whatever needs the buyer's attention.

import { faultSentences } from "../problems.js";
import { dayName, label, quantity } from "../words.js";

/** Most urgent first. */
const KINDS = ["failed", "stockout", "at-risk", "check"];

/** Warnings that a whole shop's files tend to share. They are counted above the list, and flag no line. */
export const ASSUMPTIONS = {
  stock_age_unknown: "stock has no date, and is taken to be half-way through its shelf life",
  fill_rate_assumed: "there is no selling price or service level, so the plan aims to meet 95% of demand",
  demand_taken_as_known: "nothing says how sales vary, so there is no safety stock",
  no_lead_time: "there is no lead time, so an order is taken to arrive on the same day",
  no_unit_cost: "there is no cost price",
  no_delivery_days: "no delivery days are named, so any day will do",
  arrival_date_assumed: "an open order's delivery date was worked out from the date it was placed",
  sales_out_of_date: "the sales end long before the order date, so check that the export is today's",
  rounded_to_days: "a time was rounded to whole days",
};
const SHOWN_OTHERWISE = ["stockout_ahead", "lot_expired"];
const WARNING_TITLES = {
  zero_overrides_default: "A 0 overrides the usual terms",
  already_ordered: "Already ordered today",
  no_demand: "Not selling",
  no_sales: "No past sales",
  few_sales: "Few days of sales",
  sales_stopped: "Has stopped selling",
  sales_paused: "A gap in its sales",
  sales_outlier: "An odd day's sales",
  always_out_of_stock: "Always sold out",
  returns_exceed_sales: "More returns than sales",
  lost_sale_below_cost: "Sells below cost",
  fill_rate_unreachable: "Service level out of reach",
  negative_quantity: "Stock or order below 0",
  on_hand_differs: "Stock figures disagree",
  open_order_overdue: "A delivery is overdue",
  open_order_ignored: "A late order is left out",
  expiry_beyond_shelf_life: "A use-by date looks wrong",
};

/** `position` is its place in the item list. */
export const lineName = ({ id, kept }, position) => kept?.description || id || `Item ${position + 1}`;

export function lineOf({ id, kept = {}, solution, error }, position) {
  const flags = solution ? flagsOf(solution) : faultSentences(error).map((text) => ({ kind: "failed", text }));
  const order = solution?.order_today ? solution.orders[0] : undefined;
  const [worst] = flags;
  return {
    name: lineName({ id, kept }, position),
    reference: [kept.description && id, kept.location].filter(Boolean).join(" · "),
    supplier: kept.supplier || undefined,
    stock: solution?.units.opening_stock,
    sells: solution?.demand.rate,
    order: solution?.order_today,
    arrives: order?.arrival_date,
    value: order?.unit_cost ? order.quantity * order.unit_cost : undefined,
    urgency: worst ? KINDS.indexOf(worst.kind) : KINDS.length + (order ? 0 : 1),
    unitsAtStake: worst?.units ?? 0,
    codes: solution?.warnings.map(({ code }) => code) ?? [],
    flags,
    solution,
    error,
  };
}

/** The most urgent first. */
function flagsOf({ warnings, at_risk: lots, days, units }) {
  const flags = [];
  const stockout = warnings.find(({ code }) => code === "stockout_ahead");
  if (stockout) {
    const [date] = stockout.message.match(/\d{4}-\d\d-\d\d/) ?? [];
    flags.push({
      kind: "stockout",
      units: units.lost,
      text: date === days[0].date ? "Runs out today" : `Runs out ${date ? dayName(date) : "soon"}`,
    });
  }
  const { expired, unsold } = Object.groupBy(lots, ({ date }) => (date < days[0].date ? "expired" : "unsold"));
  const total = (some) => some.reduce((sum, lot) => sum + lot.quantity, 0);
  const flagLots = (text) => flags.push({ kind: "at-risk", units: total(lots), text });
  if (expired) flagLots(`${quantity(total(expired))} out of date`);
  if (unsold)
    flagLots(
      `${Math.max(Math.round(total(unsold)), 1).toLocaleString("en")} may not sell by ${dayName(unsold.at(-1).date)}`,
    );
  const others = warnings.filter(({ code }) => !(code in ASSUMPTIONS) && !SHOWN_OTHERWISE.includes(code));
  return [...flags, ...others.map(({ code }) => ({ kind: "check", text: WARNING_TITLES[code] ?? label(code) }))];
}
