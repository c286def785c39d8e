// The forms and buttons that change a graph's settings.

import { labelOf } from "./accounts.js";
import { byId, element, onPress, onSubmit } from "./dom.js";
import { edit } from "./edits.js";
import { count } from "./format.js";
import { budgetOf, kOf } from "./settings.js";

const verbs = { pin: { add: "Pin", remove: "Unpin" }, exclude: { add: "Exclude", remove: "Allow" } };
let subject = null;
let status = null;

/** A button that adds an account to the list `pin` or `exclude`, or takes it out if it `isIn`. */
export function toggle(list, account, isIn) {
  const way = isIn ? "remove" : "add";
  const label = `${verbs[list][way]} ${labelOf(account)}`;
  const data = { "data-key": list, "data-list": list, "data-way": way, "data-id": account.id, "data-label": label };
  return element("button", { type: "button", class: "small", "aria-label": label, ...data }, verbs[list][way]);
}

export function showControls(view, writable) {
  subject = view.subject;
  status = view.status ?? status;
  const { settings, ended } = view.state;
  byId("controls").hidden = !writable;
  byId("k-form").hidden = byId("budget-form").hidden = ended === true;
  byId("end-campaign").hidden = !subject.campaign || ended;
  suggest(byId("k"), view.key, kOf(settings));
  suggest(byId("budget"), view.key, budgetOf(settings) ?? "");
}

// What the reader has typed stays, until the setting itself changes.
function suggest(input, key, value) {
  const current = `${key} ${value}`;
  if (input.dataset.current !== current) input.value = value;
  input.dataset.current = current;
}

const within = (settings) => ({ ...(subject.campaign && { campaign: subject.campaign }), ...settings });

onPress("list", ({ list, way, id, label }) => edit(label, within({ [list]: { [way]: [id] } })));
onSubmit("k-form", () => {
  const k = byId("k").valueAsNumber;
  edit(`Ask for ${count(k, "seed")}`, within({ k }));
});
onSubmit("budget-form", () => {
  const budget = byId("budget").value === "" ? null : byId("budget").valueAsNumber;
  edit(budget === null ? "Remove the budget" : `Set the budget to ${count(budget)}`, within({ budget }));
});
onSubmit("campaign-form", () => {
  const campaign = byId("campaign-name").value.trim();
  const isNew = !status.campaigns.some((each) => each.campaign === campaign);
  edit(`Start the campaign ${campaign}`, { campaign }, { opens: isNew });
});
byId("end-campaign").addEventListener("click", () => edit(`End the campaign ${subject.campaign}`, within({ end: true })));
