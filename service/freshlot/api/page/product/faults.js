// Errors beside the fields that they name.

import { element } from "../dom.js";

export function clearFaults(form) {
  for (const fault of form.node.querySelectorAll(".fault")) fault.remove();
  for (const input of form.node.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.setAttribute("aria-describedby", input.getAttribute("aria-describedby").split(" ").pop());
  }
}

/** Mark each field at fault, unfold it if need be, and move to the first. */
export function showFaults(form, errors, wording) {
  const fields = errors.map(({ field }) => form.find(field.split(".")));
  for (const [at, field] of fields.entries()) {
    if (field === form) continue;
    const fault = element("p", { class: "fault", id: `fault-${at}` }, wording.message(errors[at].message));
    if (field.input) {
      field.input.after(fault);
      field.input.setAttribute("aria-invalid", "true");
      field.input.setAttribute("aria-describedby", `${fault.id} ${field.input.getAttribute("aria-describedby")}`);
    } else {
      field.node.firstChild.after(fault);
    }
    for (const fold of form.node.querySelectorAll("details")) fold.open ||= fold.contains(fault);
  }
  const first = fields.find((field) => field !== form)?.node.querySelector("input, select, button");
  first?.focus({ preventScroll: true });
  first?.scrollIntoView({ block: "center" });
}
