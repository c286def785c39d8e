// The reach of the first k seeds, for each k.

import { byId, fill } from "./dom.js";
import { amount, count } from "./format.js";
import { Plot } from "./plot.js";

let reaches = [0];
const plot = new Plot(byId("curve"), { pick: label, hover: label });

export function showCurve({ seeds }) {
  reaches = [0];
  for (const { gain } of seeds) reaches.push(reaches.at(-1) + gain);
  const needed = (share) => count(reaches.findIndex((reach) => reach >= share * reaches.at(-1)), "seed");
  const summary = seeds.length ? `Half of the reach takes ${needed(0.5)}, and nine tenths take ${needed(0.9)}.` : "";
  fill(byId("curve-note"), summary);
  byId("curve").setAttribute("aria-label", `Reach by the number of seeds: ${reaches.slice(1).map(amount).join(", ")}`);
  plot.draw({ xs: [...reaches.keys()], label: "Seeds" }, [{ colour: "--series-0", values: reaches }], null);
}

function label(k) {
  fill(byId("curve-point"), k ? `${count(k, "seed")}: ${amount(reaches[k])}` : "");
}
