// The seeds with their gains and tenures, and who entered or left at the last change.

import { distinctLabels, isErased, person } from "./accounts.js";
import { turnover } from "./changes.js";
import { toggle } from "./controls.js";
import { bar, byId, element, fill, tag } from "./dom.js";
import { amount, count, duration, moment } from "./format.js";
import { idsOf } from "./settings.js";

export function showSeeds({ shown, change, isPast, state }, editable) {
  const { seeds } = shown;
  const labels = distinctLabels(seeds);
  const greatest = seeds.reduce((most, seed) => Math.max(most, seed.gain), 0);
  const entered = new Set(change?.previousSpread ? change.added : []);
  const pinned = new Set(isPast ? [] : idsOf(state.settings.pin));
  const excluded = new Set(idsOf(state.settings.exclude));
  const tenures = tenuresOf(shown, change);

  const marks = ({ id }) => [
    pinned.has(id) ? tag("", "pinned") : "",
    excluded.has(id) ? tag("bad", "excluded now") : "",
    entered.has(id) ? tag("good", "new") : "",
  ];
  const toggles = (seed) => [toggle("pin", seed, pinned.has(seed.id)), toggle("exclude", seed, excluded.has(seed.id))];
  const rows = seeds.map((seed, index) =>
    element(
      "tr",
      { "data-key": seed.id },
      element("td", {}, index + 1),
      element("th", { scope: "row" }, ...person(seed, labels[index]), ...(isErased(seed) ? [] : marks(seed))),
      element("td", { class: "tenure" }, tenures.has(seed.id) ? duration(tenures.get(seed.id)) : ""),
      element("td", { class: "share" }, bar(seed.gain / greatest)),
      element("td", { class: "figure" }, amount(seed.gain)),
      element("td", { class: "toggles" }, ...(editable && !isErased(seed) ? toggles(seed) : [])),
    ),
  );
  const none = shown.ended ? "The campaign has ended. Go back in time to see its seeds." : "No account can be a seed.";
  if (rows.length === 0) rows.push(element("tr", {}, element("td", { colspan: 6 }, none)));
  fill(byId("seeds-title"), `Who to work with: ${count(seeds.length, "seed")}`);
  fill(byId("tenure-title"), tenures.size ? "Seed for" : "");
  fill(byId("seeds").tBodies[0], ...rows);
  fill(byId("turnover"), ...lastChange(change));
}

/** For how many seconds of the graph's clock each has been a seed, by id. */
export function tenuresOf({ time }, change) {
  const timed = time && change ? change.seeds.filter((seed) => seed.since) : [];
  return new Map(timed.map(({ id, since }) => [id, Math.max(0, Date.parse(time) - Date.parse(since)) / 1000]));
}

function lastChange(change) {
  if (!change) return [];
  if (!change.previousSpread) return [`The first set, unchanged since ${moment(change)}.`];
  return [`Last change, at ${moment(change)}:`, element("br", {}), ...turnover(change)];
}
