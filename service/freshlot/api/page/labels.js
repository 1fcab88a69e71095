// The fields in a buyer's words, with time in days. A field that is not here keeps the spec's own wording.

import { label } from "./words.js";

/** A label, and perhaps a hint. `lots.quantity` is the quantity of a row of lots. */
const FIELDS = {
  id: ["Item number"],
  description: ["Item name"],
  location: ["Shop or location"],
  supplier: ["Supplier"],
  suppliers: ["Suppliers"],
  items: ["Item list"],
  today: ["Order date", "The day on which you order, as 2027-03-01."],
  plan_days: ["Days to show", "28 if empty. It changes no order."],
  last_sale_date: ["Last day on sale", "For a seasonal line: what is left then is thrown away."],

  on_hand: ["In stock", "All the stock this morning, if you do not know its dates."],
  backlog: ["Owed to customers", "Units for which customers are waiting."],
  lots: ["Stock", "What is on the shelf this morning, a row for each date."],
  "lots.quantity": ["Quantity in stock"],
  expiry_date: ["Use-by date"],
  received_date: ["Date received"],
  lot: ["Lot or batch number"],
  open_orders: ["Open orders", "What is ordered and not yet in stock."],
  "open_orders.quantity": ["Quantity on order"],
  arrival_date: ["Delivery date"],
  order_date: ["Date ordered"],

  sales: ["Past sales", "A row for each day."],
  "sales.quantity": ["Quantity sold"],
  "sales.out_of_stock": ["Sold out that day"],
  sales_end: ["Last day of the sales", "Yesterday if empty."],
  date: ["Date"],
  forecast: ["Your own forecast", "A row for each day, week or month."],
  "forecast.quantity": ["Quantity expected"],
  "forecast.sd": ["Give or take"],
  "forecast.end_date": ["Last date of the period"],
  forecast_period: ["A forecast row covers"],
  demand: ["Sales"],
  "demand.rate": ["Sales per day", "Units on an average day."],
  "demand.sd": ["Give or take", "Units by which a usual day is off: the standard deviation."],
  "demand.cv": ["Give or take, as a share", "In place of units: 0.3 for 30%."],
  "demand.weekday_factors": ["Weekday pattern", "Seven weights, Monday first."],
  "demand.distribution": ["Kind of variation", "Leave it to Freshlot unless you know."],
  "demand.probabilities": ["Chances of each quantity", "Of selling 0, 1, 2, … units in a day."],
  "demand.type": ["Between deliveries"],
  "demand.trend": ["Daily rise", "Units by which each day outsells the one before."],
  "demand.curvature": ["Bend of the rise", "Further units a day, times the days squared."],
  "demand.growth": ["Daily growth", "A share, or units if it grows in a straight line."],
  "demand.ramp_end": ["Days of growth"],
  "demand.ramp_form": ["Kind of growth"],
  "demand.index": ["Early or late", "Above 1 most sells soon after a delivery, and below 1 late."],
  "demand.period": ["Days in a period"],
  "demand.rates": ["Sales per day in each period"],
  "demand.price_slope": ["Sales lost to price", "Units a day lost when the price rises by 1."],
  "demand.price_elasticity": ["Price elasticity", "2 means that 1% on the price loses 2% of sales."],
  "demand.reference_price": ["Usual price", "The price at which you sell the units above."],
  "demand.per_unit_ordered": ["Pull of a full shelf", "Extra sales a day for each unit ordered."],

  shelf_life: ["Shelf life (days)", "From the day of delivery."],
  min_remaining_life: ["Off sale early (days)", "Days before its date that a lot leaves the shelf."],
  freshest_first_share: ["Share who pick the freshest", "0.3 if three in ten reach for the latest date."],
  lifetime: ["Spoilage before the date"],
  "lifetime.type": ["How it spoils"],
  "lifetime.fresh_period": ["Days before any spoils"],
  "lifetime.rate": ["Share spoiled per day", "0.02 for 2%."],
  "lifetime.scale": ["Typical life (days)", "The scale of a law fitted to your records."],
  "lifetime.shape": ["Shape", "Of a law fitted to your records."],
  "lifetime.shape_1": ["Shape of the first part"],
  "lifetime.shape_2": ["Shape of the second part"],
  "lifetime.mix_weight": ["Share in the first part", "From 0 to 1."],
  "lifetime.ages": ["Ages (days)", "Nothing keeps past the last."],
  "lifetime.survival": ["Share still good", "At each of those ages: 0.9 for 90%."],

  lead_time: ["Lead time (days)", "From order to delivery."],
  lead_time_in_working_days: ["Lead time is in working days"],
  order_days: ["Order days", "Such as mon; thu. Every day if empty."],
  delivery_days: ["Delivery days", "Such as mon; wed; fri. Every day if empty."],
  no_delivery_dates: ["Supplier's holidays", "Dates with no delivery."],
  closed_dates: ["Days you are closed", "Dates with no orders, deliveries or sales."],
  order_multiple: ["Units per case", "Orders are whole cases. 1 for single units."],
  min_order_quantity: ["Minimum order", "In units."],
  max_order_quantity: ["Maximum order", "In units."],
  max_stock: ["Most you can store", "In units."],
  cycle_multiple: ["Days between delivery rounds", "7 if the supplier comes once a week."],
  price_breaks: ["Quantity discounts", "A lower cost price for larger orders."],
  "price_breaks.quantity": ["From this quantity"],
  price_break_form: ["A discount applies to"],
  reorder_point: ["Your reorder point"],
  order_up_to: ["Your order-up-to level"],
  days_of_cover: ["Your days of cover"],

  unit_cost: ["Cost price", "What you pay for a unit."],
  price: ["Selling price", "What you get for a unit."],
  ordering_cost: ["Cost per delivery", "Freight and handling, whatever the quantity."],
  holding_cost: ["Storage cost per day", "For one unit."],
  holding_rate: ["Interest on stock per day", "As a share of the cost price: 0.001 for 0.1%."],
  deterioration_cost: ["Disposal cost", "For a unit thrown away, on top of its cost price."],
  lost_sale_cost: [
    "Extra cost of a lost sale",
    "On top of the selling price. With no price, include the lost takings.",
  ],
  shortage_cost: ["Cost of a day's wait", "For each unit, if customers wait when you run out."],
  backlog_fraction: ["Share who wait", "From 0 to 1."],
  backlog_decay: ["Loss of patience per day", "How fast the share who wait falls with the wait."],
  backlog_form: ["How patience falls"],
  fill_rate: ["Service level", "Share of demand to meet from stock, such as 0.95."],
  discount_rate: ["Discount rate per day", "0.0003 is about 11% a year."],
  inflation_rate: ["Inflation per day", "0.0001 is about 4% a year."],
  horizon: ["Days to plan for", "No end if empty."],
  min_price: ["Lowest selling price"],
  max_price: ["Highest selling price"],
  production_rate: ["Units made per day", "If you make it yourself."],
  cycle_length: ["Fixed days between orders", "Leave it empty to have the best found."],
  time_unit: ["Unit of all times"],
  "time_units.shelf_life": ["Unit of the shelf life"],
  "time_units.lead_time": ["Unit of the lead time"],
  "time_units.demand": ["Period of the sales figure"],
  "time_units.holding": ["Period of the storage cost"],
  "time_units.shortage": ["Period of the cost of waiting"],
  "time_units.lifetime": ["Unit of the spoilage figures"],
  dates: ["Day or month first"],
  order_quantity: ["Fixed order quantity", "Leave it empty to have the best found."],
};

const CHOICES = {
  "demand.type": {
    constant: "Steady",
    power: "Early or late",
    quadratic: "Rising",
    ramp: "Growing, then steady",
    table: "By period",
  },
  "lifetime.type": { none: "It does not", exponential: "The same share each day", table: "By my own table" },
  price_break_form: { all_units: "The whole order", incremental: "The units past the break" },
};

const ROW_NUMBERS = /\.\d+(?=\.|$)/g;
// Not inside quotes, which hold the caller's own text, nor in an option such as map=A:unit_cost.
const FIELD_IN_TEXT = /"[^"]*"|(?<![=:/(\w.])[a-z]+(?:[_.](?:[a-z]+|\d+))+(?![\w=])/g;
const TABLE_IN_TEXT = /^In (\w+): |^(\w+), (?=row)/;

/** The service ends a message with the option that would mend it, where the page has a list. */
const lastSentenceWith = (options) => new RegExp(`(?<=[.?] )[A-Z](?:(?![.?] [A-Z]).)*\\b(?:${options})=.*$`);
const REMEDIES = [
  [
    lastSentenceWith("dates|decimal|delimiter|encoding|header"),
    "Settle it under “Numbers, dates or letters look wrong?”.",
  ],
  [lastSentenceWith("map|ignore"), "Check how that column is matched."],
  [lastSentenceWith("sheet"), "If one is needed, choose what it holds."],
];

function entry(path) {
  const field = path.replace(ROW_NUMBERS, "");
  return FIELDS[field] ?? FIELDS[field.split(".").pop()];
}

/** The label of the first of these paths that has one. */
export const fieldName = (...paths) => paths.map(entry).find(Boolean)?.[0] ?? label(paths.at(-1));

/** A message from the service, with its fields and its remedy as the page has them. */
export function inBuyersWords(message) {
  const remedied = REMEDIES.reduce((text, [option, remedy]) => text.replace(option, remedy), message);
  return remedied
    .replace(TABLE_IN_TEXT, (text, whole, row) =>
      entry(whole ?? row) ? `${fieldName(whole ?? row)}${whole ? ":" : ","} ` : text,
    )
    .replace(FIELD_IN_TEXT, (text) => (!text.startsWith('"') && entry(text) ? `“${fieldName(text)}”` : text));
}

/** How a form and its errors are worded: for a buyer, or as the spec and the papers have it. */
export const BUYERS_WORDING = {
  label: (path) => fieldName(path),
  hint: (path, schema) => (entry(path) ? (entry(path)[1] ?? "") : SPEC_WORDING.hint(path, schema)),
  choice: (path, value) => CHOICES[path]?.[value] ?? label(value),
  message: inBuyersWords,
};
export const SPEC_WORDING = {
  label: (path) => label(path.replace(ROW_NUMBERS, "").split(".").pop()),
  hint: (path, schema) => (schema.description ?? "").replaceAll("`", ""),
  choice: (path, value) => value,
  message: (text) => text,
};
