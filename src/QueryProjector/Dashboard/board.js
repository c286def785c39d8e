// The panels, all showing one moment of one graph or campaign.

import { showBasis } from "./basis.js";
import { showChanges } from "./changes.js";
import { Chart } from "./chart.js";
import { compareWithin } from "./compare.js";
import { showConstraints } from "./constraints.js";
import { showControls } from "./controls.js";
import { showCurve } from "./curve.js";
import { byId } from "./dom.js";
import { showDownloads } from "./downloads.js";
import { showEdits } from "./edits.js";
import { explainWithin } from "./explain.js";
import { showFigures, showFreshness, showTerms } from "./figures.js";
import { LeaderLines, spreadLines } from "./lines.js";
import { scoreAgainst } from "./score.js";
import { searchWithin } from "./search.js";
import { showSeeds } from "./seeds.js";
import { Slider } from "./slider.js";
import { showTrackRecord } from "./track-record.js";

export class Board {
  #slider;
  #spread;
  #leaders;
  #leaderLines = new LeaderLines();

  /** `pick` is given the snapshot that the reader wants to see, or null for the latest. */
  constructor(pick) {
    this.#slider = new Slider(pick);
    this.#spread = new Chart(byId("spread-chart"), "Reach over time", pick);
    this.#leaders = new Chart(byId("leaders-chart"), "Leading accounts over time", pick);
  }

  show(view, writable) {
    byId("board").hidden = !view?.newest;
    if (!view?.newest) return;

    const { snapshots, shown, isPast } = view;
    const { settings, ended } = view.state;
    const editable = writable && !ended;
    const index = snapshots.indexOf(shown);
    showSeeds(view, editable && !isPast);
    showConstraints(settings, editable);
    showTrackRecord(shown, settings);
    showFreshness(view.status ?? {});
    showFigures(shown);
    showTerms(view);
    showBasis(settings, isPast);
    showControls(view, writable);
    showEdits(view);
    showCurve(shown);
    showChanges(view.changes);
    showDownloads(view);
    scoreAgainst(view);
    searchWithin(view);
    explainWithin(view, editable);
    compareWithin(view);
    this.#slider.show(snapshots, index, isPast);
    this.#spread.show(snapshots, spreadLines(snapshots), index);
    this.#leaders.show(snapshots, this.#leaderLines.of(snapshots, shown, view.state.settings), index);
  }
}
