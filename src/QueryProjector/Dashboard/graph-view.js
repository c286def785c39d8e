// What the page knows of one graph or campaign, and which moment of it is shown.

import { momentAt, read, readState, route } from "./api.js";
import { Results } from "./results.js";

export class GraphView {
  /** The graph's element of `GET /graphs`, or null while that cannot be read. */
  status = null;
  /** The subject's own state as last read: the graph's, or the campaign's. */
  state = null;
  /** The sequence of the past snapshot that the reader wants, or null to follow the graph. */
  wanted;
  #results = new Results(null, null);
  #past = null;

  constructor(subject, wanted) {
    this.subject = subject;
    this.wanted = wanted;
  }

  /** The series, oldest first. It is a sample, so a past snapshot is put into it. */
  get snapshots() {
    if (!this.isPast) return this.#results.series;
    const others = this.#results.series.filter((each) => each.sequence !== this.shown.sequence);
    return [...others, this.shown].sort((a, b) => a.sequence - b.sequence);
  }

  get changes() {
    return this.#results.changes;
  }

  get newest() {
    return this.#results.series.at(-1);
  }

  get shown() {
    return this.#past?.snapshot ?? this.newest;
  }

  get isPast() {
    return this.#past !== null;
  }

  /** The change that brought in the seeds shown, if it has been read. */
  get change() {
    return this.isPast ? this.#past.change : this.changes[0];
  }

  /** Answers hold for as long as this stays the same. An erasure or another log changes it. */
  get key() {
    return JSON.stringify([this.subject, this.#results.revision]);
  }

  /** Stays at a snapshot. The newest one, or none, means following the graph. */
  goTo(snapshot) {
    this.#past = snapshot && snapshot.sequence !== this.newest.sequence ? { snapshot } : null;
    this.wanted = this.#past?.snapshot.sequence ?? null;
  }

  /** While the state is unknown, an event may be from another log. */
  take(name, data) {
    if (this.status) this.#results.take(name, data);
  }

  async refresh() {
    const status = await readState(route({ graph: this.subject.graph }));
    const state = this.subject.campaign ? await readState(route(this.subject)) : status;
    const isRevised = status.revision !== this.#results.revision;
    const results = isRevised || this.#results.isCrowded ? new Results(this.subject, status.revision) : this.#results;
    await results.catchUp(state);
    await this.#readPast(isRevised);
    this.#results = results;
    this.status = status;
    this.state = state;
  }

  /** Takes away the results of a subject that is gone. */
  forget() {
    this.#results = new Results(null, null);
    this.#past = null;
  }

  async #readPast(isRevised) {
    const wanted = this.wanted;
    if (wanted === null || (!isRevised && this.#past?.change !== undefined)) return;
    const at = (path) => read(route(this.subject, path, { at: momentAt(wanted) })).catch(nullIfNoResult);
    const [snapshot, change] = await Promise.all([at("/top"), at("/seeds")]);
    if (wanted !== this.wanted) return isRevised ? this.#readPast(isRevised) : undefined;
    this.#past = snapshot && { snapshot, change };
    this.wanted = snapshot?.sequence ?? null;
  }
}

function nullIfNoResult(problem) {
  if (problem.code === "no-result") return null;
  throw problem;
}
