// Why an account is a seed, or is not.

import { link, named, person } from "./accounts.js";
import { explain } from "./api.js";
import { toggle } from "./controls.js";
import { diagram } from "./diagram.js";
import { bar, byId, element, onPress, onSubmit } from "./dom.js";
import { amount, count, interval, moment, percent } from "./format.js";
import { basisOf, Questions } from "./questions.js";

const questions = new Questions(byId("explanation"));
let view = null;
let editable = false;

export function explainWithin(shown, mayEdit) {
  view = shown;
  editable = mayEdit;
  questions.about(view.key, `${basisOf(view)} ${view.wanted} ${editable}`);
}

function explainAccount(id) {
  questions.ask("Simulating…", async () => describe(await explain(view.subject, id)));
}

function describe(explanation) {
  const { reach, overlaps, reaches } = explanation;
  const shared = overlaps.map((each) => [each, each.shared / reach.estimate]);
  const likely = reaches.map((each) => [each, each.probability]);
  return [
    view.isPast ? caveat(explanation) : "",
    summary(explanation),
    diagram(explanation),
    table("Seed", "Shares of its reach", shared, "No seed shares its reach."),
    table("Account", "Chance to be reached", likely, "It reaches nobody else."),
  ];
}

// Only the present graph is at hand, so all that can be said of a past moment is what its snapshot says.
function caveat({ id }) {
  const seed = view.shown.seeds.find((each) => each.id === id);
  const then = seed ? `it was a seed, and added ${amount(seed.gain)}` : "it was not a seed";
  return element("p", { class: "caveat", "data-key": "caveat" }, `At ${moment(view.shown)} ${then}. What follows is as of now.`);
}

function summary(explanation) {
  const { seed, pinned, excluded, reach, gain, position, cost } = explanation;
  const role = seed ? (pinned ? "is a pinned seed" : "is a seed") : excluded ? "is excluded" : "is not a seed";
  return element(
    "p",
    { class: "summary" },
    element("strong", {}, named(explanation)),
    link(explanation),
    ` ${role}. Alone it reaches ${amount(reach.estimate)} (${interval(reach)}). `,
    `It ${seed ? "adds" : "would add"} ${amount(gain)} to the ${seed ? "other " : ""}seeds, at position ${count(position)}.`,
    cost == null ? "" : ` It costs ${count(cost)}.`,
    ...(editable ? [toggle("pin", explanation, pinned), toggle("exclude", explanation, excluded)] : []),
  );
}

function table(name, figure, shares, otherwise) {
  if (shares.length === 0) return element("div", { class: "hint" }, otherwise);
  const head = element("tr", {}, element("th", { scope: "col" }, name), element("th", { scope: "col", colspan: 2 }, figure));
  const rows = shares.map(([account, share]) =>
    element(
      "tr",
      { "data-key": account.id },
      element("th", { scope: "row" }, ...person(account)),
      element("td", { class: "share" }, bar(share)),
      element("td", { class: "figure" }, percent(share)),
    ),
  );
  return element("table", { class: "seeds" }, element("thead", {}, head), element("tbody", {}, ...rows));
}

onSubmit("explain-form", () => explainAccount(byId("explained").value.trim()));
onPress("explain", ({ explain: id }) => {
  byId("explanation").focus({ preventScroll: true });
  byId("explain-title").scrollIntoView({ block: "start" });
  explainAccount(id);
});
