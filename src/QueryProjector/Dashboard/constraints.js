// The pins and exclusions that hold now.

import { person } from "./accounts.js";
import { toggle } from "./controls.js";
import { byId, element, fill } from "./dom.js";
import { idsOf } from "./settings.js";

const mostNamed = 8;

export function showConstraints({ pin, exclude }, editable) {
  const lines = [line("Pinned", "pin", idsOf(pin), false), line("Excluded", "exclude", idsOf(exclude), editable)];
  byId("constraints").hidden = lines.every((each) => each === "");
  fill(byId("constraints"), ...lines);
}

function line(title, list, ids, editable) {
  if (ids.length === 0) return "";
  const entries = ids
    .slice(0, mostNamed)
    .map((id) => element("span", { "data-key": id }, ...person({ id }), editable ? toggle(list, { id }, true) : ""));
  const rest = ids.length > mostNamed ? "and more" : "";
  return element("p", { class: "row", "data-key": list }, `${title} now: `, ...entries, rest);
}
