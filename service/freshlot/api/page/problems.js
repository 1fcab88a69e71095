// A refusal in full. Its `detail` spells out only the first few faults, so the page lists its `errors`.

import { element } from "./dom.js";
import { BUYERS_WORDING } from "./labels.js";
import { TABLES } from "./orders/tables.js";

const PLACE = /^(\w+, )?row \d.*?: /i;
const HAS_MORE = "There are more faults";

/** A sentence for each fault of a problem, or of an item's error. One that several fields share is said once. */
export function faultSentences({ message, detail = message, errors = [] }, wording = BUYERS_WORDING) {
  const sentences = [...Map.groupBy(errors, (error) => error.message)].map(([text, faults]) => {
    const subjects = new Set(faults.map(({ field }) => subjectOf(field, text, wording)).filter(Boolean));
    return [[...subjects].join(", "), wording.message(text)].filter(Boolean).join(": ");
  });
  const isInDetail = (error) => detail.includes(error.message.replace(PLACE, ""));
  if (!errors.some(isInDetail)) sentences.unshift(wording.message(detail));
  if (detail.includes(HAS_MORE)) sentences.push("Checking stopped here. Mend these, and any others will show.");
  return sentences.filter(Boolean);
}

/** The table of a field such as `sales/date`, or else the field, unless the message names its column. */
function subjectOf(field, text, wording) {
  const [table, inner] = field.split("/");
  if (inner && table in TABLES) return TABLES[table].title;
  return field && !(PLACE.test(text) && text.includes("column")) ? wording.label(field) : "";
}

const listed = (sentences) =>
  sentences.length > 1 ? [element("ul", {}, ...sentences.map((text) => element("li", {}, text)))] : sentences;

export const faultList = (problem, wording) => listed(faultSentences(problem, wording));

export const showSentences = (place, sentences) => place.replaceChildren(...listed(sentences));

export const showProblem = (place, problem, wording) => showSentences(place, faultSentences(problem, wording));
