// Names, numbers and dates as a person reads them.

const DAY = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
const FULL_DAY = new Intl.DateTimeFormat("en-GB", { dateStyle: "full", timeZone: "UTC" });
const DATE = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });

export const spaced = (name) => name.replaceAll(/[_.]/g, " ");

export const label = (name) => name[0].toUpperCase() + spaced(name.slice(1));

/** Four digits, or two decimals where that shows more. */
export function figure(number) {
  const size = Math.abs(number);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return number.toExponential(3);
  return number.toLocaleString("en", size >= 100 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 4 });
}

/** A quantity that somebody will order: every whole unit, and a weight to the gram. */
export const quantity = (number) => number.toLocaleString("en", { maximumFractionDigits: number < 0.01 ? 6 : 3 });

/** An expected quantity, whose decimals would only suggest a precision that it lacks. */
export const roughly = (number) =>
  number.toLocaleString("en", { maximumFractionDigits: Math.abs(number) < 10 ? 1 : 0 });

export const money = (number) => number.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

export const percent = (share) => share.toLocaleString("en", { style: "percent", maximumFractionDigits: 1 });

export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

// Each takes an ISO date, which names the same day in every time zone.
export const dayName = (date) => DAY.format(new Date(date)).replace(",", "");
export const fullDayName = (date) => FULL_DAY.format(new Date(date)).replace(",", "");
export const dateName = (date) => DATE.format(new Date(date));

export const daysAfter = (date, days) => new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

export function localToday() {
  const now = new Date();
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate())).toISOString().slice(0, 10);
}
