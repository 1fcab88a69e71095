// A small simulated shop, as the files that it would export this morning.

import { daysAfter } from "../words.js";

const SALES_DAYS = 240;
/** Sunday first, as `getUTCDay` counts. */
const WEEKDAYS = [0.7, 0.85, 0.85, 0.9, 1, 1.25, 1.45];

const ITEM_HEADINGS = [
  "Item no",
  "Description",
  "Supplier",
  "Shelf life (days)",
  "Lead time (days)",
  "Case size",
  "Cost price",
  "Selling price",
];
/** An item's row, its sales a day, its lots as [quantity, days left], and its open orders as [quantity, days to come]. */
const SHOP = [
  [
    ["1001", "Whole milk 1 l", "Valley Dairy", 8, 1, 12, 0.72, 1.19],
    46,
    [
      [22, 3],
      [48, 6],
    ],
    [],
  ],
  [
    ["1002", "Greek yoghurt 500 g", "Valley Dairy", 14, 1, 6, 1.1, 1.99],
    11,
    [
      [48, 1],
      [24, 11],
    ],
    [],
  ],
  [["1003", "Salted butter 250 g", "Valley Dairy", 40, 1, 20, 1.45, 2.39], 9, [[74, 31]], []],
  [["2001", "Sourdough loaf", "Mill Bakery", 2, 1, 1, 1.3, 3.6], 24, [[3, 0]], [[36, 0]]],
  [["2002", "Butter croissant", "Mill Bakery", 2, 1, 10, 0.38, 1.2], 58, [[6, 0]], [[90, 0]]],
  [["3001", "Strawberries 400 g", "Green Farms", 4, 2, 8, 1.9, 3.49], 19, [[9, 1]], []],
  [["3002", "Baby spinach 200 g", "Green Farms", 6, 2, 6, 0.85, 1.79], 8, [[16, 4]], [[12, 1]]],
  [
    ["4001", "Salmon fillet 240 g", "Harbour Fish", 5, 2, 4, 3.4, 6.49],
    6,
    [
      [14, 0],
      [12, 3],
    ],
    [[8, 1]],
  ],
];

/** Park and Miller's generator, so that the same day gives the same shop. */
function randomNumbers() {
  let state = 2027;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** A Poisson count around a mean that has a season, a weekday and some luck. */
function sold(rate, date, random) {
  const day = new Date(date);
  const season = 1 + 0.25 * Math.sin(day.getTime() / 3e9 + rate);
  const mean = rate * WEEKDAYS[day.getUTCDay()] * season * (0.8 + 0.4 * random());
  let count = 0;
  for (let waited = -Math.log(random()); waited < mean; waited -= Math.log(random())) count++;
  return count;
}

const file = (name, rows) => new File([rows.map((cells) => `${cells.join(",")}\n`).join("")], name);

export function sampleFiles(today) {
  const random = randomNumbers();
  const dates = Array.from({ length: SALES_DAYS }, (_, at) => daysAfter(today, at - SALES_DAYS));
  const dated = (id, pairs) => pairs.map(([quantity, days]) => [id, quantity, daysAfter(today, days)]);
  const sales = dates.flatMap((date) => SHOP.map(([[id], rate]) => [date, id, sold(rate, date, random)]));
  return [
    file("sample-items.csv", [ITEM_HEADINGS, ...SHOP.map(([item]) => item)]),
    file("sample-sales.csv", [["Date", "Item no", "Units sold"], ...sales]),
    file("sample-stock.csv", [["Item no", "Quantity", "Use by"], ...SHOP.flatMap(([[id], , lots]) => dated(id, lots))]),
    file("sample-open-orders.csv", [
      ["Item no", "Quantity", "Delivery date"],
      ...SHOP.flatMap(([[id], , , orders]) => dated(id, orders)),
    ]),
  ];
}
