// Turns snapshots into the lines of the two charts.

import { distinctLabels, isErased } from "./accounts.js";
import { idsOf } from "./settings.js";

const colours = [0, 1, 2, 3, 4, 5].map((index) => `--series-${index}`);

export function spreadLines(snapshots) {
  const of = (field) => snapshots.map((snapshot) => snapshot.spread[field]);
  const frozen = snapshots.map((snapshot) => snapshot.frozenSpread?.estimate ?? null);
  return [
    { name: "Current seeds", colour: colours[0], values: of("estimate"), band: { lows: of("low"), highs: of("high") } },
    { name: "Earlier seeds", colour: colours[1], values: frozen, dashed: true },
  ];
}

/** The accounts that lead at one moment, over all time. Each keeps its colour for as long as it is drawn. */
export class LeaderLines {
  #colours = new Map();

  /** Erased accounts cannot be told apart from one snapshot to the next, so they have no line. */
  of(snapshots, shown, settings) {
    const leaders = shown.top.filter((leader) => !isErased(leader)).slice(0, colours.length);
    const labels = distinctLabels(leaders);
    const excluded = idsOf(settings.exclude);
    this.#colour(leaders.map((leader) => leader.id));
    return leaders.map(({ id }, index) => ({
      id,
      name: labels[index],
      excluded: excluded.includes(id),
      colour: this.#colours.get(id),
      values: snapshots.map((each) => influence(each, id)),
    }));
  }

  #colour(ids) {
    this.#colours = new Map([...this.#colours].filter(([id]) => ids.includes(id)));
    const free = colours.filter((colour) => ![...this.#colours.values()].includes(colour));
    for (const id of ids) if (!this.#colours.has(id)) this.#colours.set(id, free.shift());
  }
}

function influence({ top, tracked }, id) {
  const named = (each) => each.id === id;
  return (top.find(named) ?? tracked.find(named))?.influence ?? null;
}
