// A subject's results as of one revision: read once, and then extended by what its events carry.

import { momentAt, read, route } from "./api.js";

const recentChanges = 6;
// Deeper than is drawn, so that a line shows its account on the way up.
const rankingDepth = 25;
const pointsOfAGap = 20;
const mostPoints = 600;

export const streamOf = (subject) => route(subject, "/seeds/stream", { snapshots: "whole", top: rankingDepth });

export class Results {
  /** Oldest first. */
  series = [];
  /** The latest changes of the seed set, newest first. */
  changes = [];
  #subject;

  constructor(subject, revision) {
    this.#subject = subject;
    this.revision = revision;
  }

  /** Whether the series has grown so long that it should be sampled anew. */
  get isCrowded() {
    return this.series.length > mostPoints;
  }

  take(name, data) {
    if (name === "snapshot" && data.sequence > lastOf(this.series.at(-1))) this.series = [...this.series, data];
    if (name !== "seeds" || this.changes.some((change) => change.sequence === data.sequence)) return;
    this.changes = [data, ...this.changes].sort((a, b) => b.sequence - a.sequence).slice(0, recentChanges);
  }

  /** Reads what the subject's state names and no event has brought. */
  async catchUp({ sequence, snapshotSequence }) {
    const newest = lastOf(this.series.at(-1));
    if (snapshotSequence > newest) {
      const gap = newest ? { from: momentAt(newest), points: pointsOfAGap } : {};
      const { snapshots } = await read(route(this.#subject, "/snapshots", { top: rankingDepth, ...gap }));
      for (const snapshot of snapshots) this.take("snapshot", snapshot);
    }
    if (sequence > lastOf(this.changes[0]) || this.#lacksChanges) {
      const { changes } = await read(route(this.#subject, "/seeds/history", { order: "desc", limit: recentChanges }));
      for (const change of changes) this.take("seeds", change);
    }
  }

  // A stream that is opened again begins with the standing set, and passes over those before it.
  get #lacksChanges() {
    return lastOf(this.changes[0]) - lastOf(this.changes.at(-1)) >= Math.max(this.changes.length, 1);
  }
}

const lastOf = (result) => result?.sequence ?? 0;
