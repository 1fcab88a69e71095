// What this browser keeps for tomorrow: headings, how they were matched, and the defaults. No rows and no key.

const MOST_MATCHINGS = 40;
const LEAST_LIKENESS = 0.6;

// Storage may be full or forbidden, and the page works without it.
export function stored(name, otherwise) {
  try {
    return JSON.parse(localStorage.getItem(`freshlot.${name}`)) ?? otherwise;
  } catch {
    return otherwise;
  }
}

export function store(name, value) {
  try {
    localStorage.setItem(`freshlot.${name}`, JSON.stringify(value));
  } catch {}
}

/** Names and headings of daily exports often hold the date. */
const withoutDigits = (text) => text.toLowerCase().replaceAll(/[\d\s().:/_-]+/g, "");

const headingsOf = (source) => [...new Set(source.firstHeadings.map(withoutDigits))];

const areNamedAlike = (one, other) => withoutDigits(one.name) === withoutDigits(other.name);

/** Whether two files are the same export, made on different days. */
export const isSameExport = (one, other) =>
  areNamedAlike(one, other) && String(headingsOf(one)) === String(headingsOf(other));

/** From 0 to 1 by the headings. The same name adds 1, as stock and open orders may be headed alike. */
function likeness(entry, source) {
  const headings = headingsOf(source);
  const shared = headings.filter((heading) => entry.headings.includes(heading)).length;
  const overlap = shared / Math.max(headings.length, entry.headings.length);
  const isNamedAlike = areNamedAlike(entry, source);
  const isHeadless = entry.choices.reading.header === "none";
  return overlap >= LEAST_LIKENESS || (isHeadless && isNamedAlike) ? overlap + isNamedAlike : 0;
}

/** The choices that were made for the likest earlier file, if any was like it. */
export function recall(source) {
  const alike = stored("matchings", []).filter((entry) => likeness(entry, source));
  return alike.sort((one, other) => likeness(other, source) - likeness(one, source))[0]?.choices;
}

export function remember(sources) {
  const entries = sources.map((source) => ({
    name: source.name,
    headings: headingsOf(source),
    choices: source.choices(),
  }));
  const older = stored("matchings", []).filter((entry) => !sources.some((source) => likeness(entry, source) > 1));
  store("matchings", [...entries, ...older].slice(0, MOST_MATCHINGS));
}
