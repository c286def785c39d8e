// A panel whose content is the answer to the reader's latest question.

import { listed } from "./accounts.js";
import { element, fill } from "./dom.js";
import { pause } from "./pacing.js";

const passing = ["restoring", "busy", "too-many-requests"];

export class Questions {
  #output;
  #invitation;
  #key = null;
  #basis = null;
  #answer = null;
  // Counts the questions, so that a slow answer cannot replace a newer one.
  #asked = 0;
  #answered = 0;

  constructor(output) {
    this.#output = output;
    this.#invitation = output.cloneNode(true);
  }

  /**
   * An answer under another key is taken away, and then this returns true.
   * One that rests on another `basis`, such as other seeds, is asked for again.
   */
  about(key, basis = null) {
    const isOther = key !== this.#key;
    this.#key = key;
    if (isOther) this.clear();
    if (basis === this.#basis) return isOther;
    this.#output.ariaBusy = this.#answer !== null;
    // On a graph that changes faster than it answers, a new question each time would leave all unanswered.
    if (this.#answered !== this.#asked) return isOther;
    this.#basis = basis;
    if (this.#answer) this.#run(++this.#asked);
    return isOther;
  }

  clear() {
    this.#answer = null;
    this.#finish(++this.#asked, ...this.#invitation.cloneNode(true).childNodes);
  }

  refuse(reason) {
    this.#answer = null;
    this.#finish(++this.#asked, note("bad", reason));
  }

  /** `answer` gives the nodes to show. It is tried again while the worker is busy. */
  ask(meanwhile, answer) {
    this.#answer = answer;
    if (meanwhile) fill(this.#output, note("hint", meanwhile));
    this.#run(++this.#asked);
  }

  async #run(question) {
    while (question === this.#asked) {
      try {
        return this.#finish(question, ...(await this.#answer()));
      } catch (problem) {
        if (problem.unknown) return this.#finish(question, unknownNote(problem.unknown));
        if (!passing.includes(problem.code)) return this.#finish(question, note("bad", problem.message));
        if (question === this.#asked) fill(this.#output, note("hint", `${problem.message} Trying again…`));
        await pause(1000 * Math.max(problem.retrySeconds, 1));
      }
    }
  }

  #finish(question, ...nodes) {
    if (question !== this.#asked) return;
    this.#answered = question;
    this.#output.ariaBusy = false;
    fill(this.#output, ...nodes);
  }
}

export const unknownNote = (ids) => note("bad", "Not in this graph: ", ...listed(ids));

/** What answers about the seeds rest on. */
export const basisOf = ({ newest, state }) => JSON.stringify([newest.seeds.map(({ id }) => id).sort(), state.settings]);

const note = (tone, ...parts) => element("p", { class: tone }, ...parts);
