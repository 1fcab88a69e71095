// Figures for the items whose rows leave them out.

import { byId, element, hint, labelled, newId } from "../dom.js";
import { BUYERS_WORDING, fieldName } from "../labels.js";
import { store, stored } from "./memory.js";

const FIELDS = [
  "shelf_life",
  "lead_time",
  "delivery_days",
  "order_multiple",
  "fill_rate",
  "ordering_cost",
  "closed_dates",
];

const inputs = () => [...byId("default-fields").querySelectorAll("input")];

/** Pairs of a field and its text. */
export const defaults = () =>
  inputs()
    .map(({ name, value }) => [name, value.trim()])
    .filter(([, value]) => value);

export const rememberDefaults = () => store("defaults", Object.fromEntries(defaults()));

export function setUpDefaults(onChange) {
  const before = stored("defaults", {});
  for (const name of FIELDS) {
    const description = Object.assign(hint(BUYERS_WORDING.hint(name)), { id: newId() });
    const input = element("input", {
      name,
      value: before[name] ?? "",
      autocomplete: "off",
      "aria-describedby": description.id,
    });
    input.addEventListener("input", onChange);
    const field = labelled(fieldName(name), input);
    field.append(description);
    byId("default-fields").append(field);
  }
  // Yesterday's must not be in force unseen.
  byId("defaults").open = defaults().length > 0;
}
