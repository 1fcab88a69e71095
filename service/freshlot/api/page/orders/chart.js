// A plan's days as a chart. It is drawn here, from the answer, so that it fits a phone and costs no call.

import { element } from "../dom.js";
import { dayName, figure, roughly } from "../words.js";

const HEIGHT = 240;
const MARGIN = { top: 10, right: 4, bottom: 22 };
const PIXELS_PER_DIGIT = 7;
const PIXELS_PER_DATE = 80;
/** As a share of the largest figure. Less than this is not drawn. */
const VISIBLE = 0.004;

const waste = (day) => day.expired + day.spoiled;
const unmet = (day) => day.lost + day.closing_backlog;

/** From back to front. `size` decides whether a series is worth drawing. */
const SERIES = [
  { style: "delivery", title: "Deliveries", size: (day) => day.received, bar: (day) => [0, day.received] },
  { style: "band", title: "Likely range (8 days in 10)", size: (day) => day.closing_stock_p90 - day.closing_stock_p10 },
  { style: "waste", title: "Thrown away", size: waste, bar: (day) => [-waste(day), 0] },
  { style: "unmet", title: "Demand not met", size: unmet, bar: (day) => [-waste(day) - unmet(day), -waste(day)] },
  { style: "demand", title: "Demand", line: (day) => day.demand },
  { style: "stock", title: "Stock at closing", line: (day) => day.closing_stock },
];

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function dayChart(days) {
  const highest =
    Math.max(...days.flatMap((day) => [day.received, day.demand, day.closing_stock, day.closing_stock_p90])) || 1;
  const lowest = -Math.max(...days.map((day) => waste(day) + unmet(day)));
  const series = SERIES.filter(({ size }) => !size || days.some((day) => size(day) > VISIBLE * highest));
  const picture = shape("svg", {
    role: "img",
    "aria-label": "Stock, demand and deliveries by day. “Day by day” has the figures.",
  });
  const legend = element(
    "div",
    { class: "legend" },
    ...series.toReversed().map(({ style, title }) => element("span", { class: style }, title)),
  );
  const chart = element(
    "figure",
    { class: "day-chart" },
    element("figcaption", {}, "The days ahead, in units"),
    picture,
    legend,
  );
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width) picture.replaceChildren(...paint(days, series, lowest, highest, contentRect.width));
  }).observe(chart);
  return chart;
}

function paint(days, series, lowest, highest, width) {
  const ticks = roundTicks(lowest, highest);
  const left = 8 + PIXELS_PER_DIGIT * Math.max(...ticks.map((tick) => figure(Math.abs(tick)).length));
  const dayWidth = (width - left - MARGIN.right) / days.length;
  const x = (at) => left + (at + 0.5) * dayWidth;
  const y = (units) => MARGIN.top + ((highest - units) / (highest - lowest)) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  const points = (value) => days.map((day, at) => `${x(at)},${y(value(day))}`);

  const grid = ticks.flatMap((tick) => [
    shape("line", { x1: left, x2: width - MARGIN.right, y1: y(tick), y2: y(tick), class: tick ? "" : "axis" }),
    shape("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, figure(Math.abs(tick))),
  ]);
  const step = PIXELS_PER_DATE < dayWidth ? 1 : 7 * Math.ceil(PIXELS_PER_DATE / dayWidth / 7);
  const dates = days.flatMap((day, at) =>
    at % step ? [] : [shape("text", { x: x(at) - dayWidth / 2, y: HEIGHT - 5 }, dayName(day.date))],
  );
  const marks = series.flatMap(({ style, title, size, bar, line }) => {
    if (line) return shape("polyline", { class: style, points: points(line).join(" ") });
    if (!bar) {
      const outline = [...points((day) => day.closing_stock_p90), ...points((day) => day.closing_stock_p10).reverse()];
      return shape("polygon", { class: style, points: outline.join(" ") });
    }
    return days.map((day, at) => {
      const [low, high] = bar(day);
      const box = { x: x(at) - 0.35 * dayWidth, width: 0.7 * dayWidth, y: y(high), height: y(low) - y(high) };
      return shape(
        "rect",
        { class: style, ...box },
        shape("title", {}, `${dayName(day.date)}. ${title}: ${roughly(size(day))}`),
      );
    });
  });
  return [...grid, ...dates, ...marks];
}

/** Six at most, at multiples of 1, 2 or 5 times a power of ten. */
function roundTicks(lowest, highest) {
  const rough = (highest - lowest) / 6;
  const step = [1, 2, 5, 10].map((times) => times * 10 ** Math.floor(Math.log10(rough))).find((one) => one >= rough);
  const first = Math.ceil(lowest / step);
  return Array.from({ length: Math.floor(highest / step) - first + 1 }, (_, at) => (first + at) * step);
}
