// A refusal in full. Its `detail` spells out only the first few faults, so the page lists its `errors`.

import { element } from "./dom.js";
import { BUYERS_WORDING } from "./labels.js";

const NAMES_ITS_PLACE = /^(In \w+: |(\w+, )?row \d)/i;
const HAS_MORE = "There are more faults";

/** A sentence for each fault of a problem, or of an item's error. */
export function faultSentences({ message, detail = message, errors = [] }, wording = BUYERS_WORDING) {
  // A message that names its row and column needs no more, and one that several fields share is said once.
  const sentences = [...Map.groupBy(errors, (error) => error.message)].map(([text, faults]) => {
    const fields = new Set(
      faults.filter(({ field }) => field && !NAMES_ITS_PLACE.test(text)).map(({ field }) => wording.label(field)),
    );
    const lead = [...fields].join(", ");
    return lead ? `${lead}: ${wording.message(text)}` : wording.message(text);
  });
  if (!errors.some((error) => detail.includes(error.message))) sentences.unshift(wording.message(detail));
  if (detail.includes(HAS_MORE)) sentences.push("Checking stopped here. Mend these, and any others will show.");
  return sentences.filter(Boolean);
}

const listed = (sentences) =>
  sentences.length > 1 ? [element("ul", {}, ...sentences.map((text) => element("li", {}, text)))] : sentences;

export const faultList = (problem, wording) => listed(faultSentences(problem, wording));

export const showSentences = (place, sentences) => place.replaceChildren(...listed(sentences));

export const showProblem = (place, problem, wording) => showSentences(place, faultSentences(problem, wording));
