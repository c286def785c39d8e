// The latest changes of the seed set.

import { named } from "./accounts.js";
import { byId, element, fill, tag } from "./dom.js";
import { amount, count, moment } from "./format.js";

const mostNamed = 6;
const reasons = new Map([
  ["initial", "First set"],
  ["improved", "A better set"],
  ["seed-removed", "A seed was removed"],
  ["grown", "The set grew"],
  ["constraint", "A pin or the budget"],
  ["settings", "Settings changed"],
]);

export function showChanges(changes) {
  const rows = changes.map((change) => {
    const before = change.previousSpread ? `${amount(change.previousSpread.estimate)} → ` : "";
    return element(
      "li",
      { "data-key": change.sequence },
      element("span", { class: "hint" }, moment(change)),
      element("span", {}, reasons.get(change.reason) ?? change.reason),
      element("span", {}, ...turnover(change)),
      element("span", { class: "hint" }, `reach ${before}`, element("strong", {}, amount(change.spread.estimate))),
    );
  });
  fill(byId("changes"), ...rows);
}

export function turnover({ seeds, added, removed, removedAccounts }) {
  const entered = added.map((id) => seeds.find((seed) => seed.id === id) ?? { id });
  return [...tags(entered, "good", "entered"), ...tags(removedAccounts ?? removed.map((id) => ({ id })), "bad", "left")];
}

function tags(accounts, tone, verb) {
  const names = accounts.slice(0, mostNamed).map((account) => named(account));
  if (accounts.length > mostNamed) names.push(`${count(accounts.length - mostNamed)} more`);
  return names.flatMap((name) => [tag(tone, name, ` ${verb}`), " "]);
}
