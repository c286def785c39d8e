// Moves the page through time, one snapshot a step.

import { byId, fill } from "./dom.js";
import { moment } from "./format.js";

export class Slider {
  #input = byId("slider");
  #snapshots = [];

  constructor(pick) {
    this.#input.addEventListener("input", () => pick(this.#snapshots[this.#input.valueAsNumber]));
    byId("latest").addEventListener("click", () => pick(null));
  }

  show(snapshots, index, isPast) {
    const label = isPast ? moment(snapshots[index]) : `the latest, ${moment(snapshots[index])}`;
    this.#snapshots = snapshots;
    this.#input.max = snapshots.length - 1;
    this.#input.value = index;
    this.#input.setAttribute("aria-valuetext", label);
    fill(byId("moment"), label);
    // A button that is really disabled would drop the keyboard's focus when pressed.
    byId("latest").setAttribute("aria-disabled", !isPast);
  }
}
