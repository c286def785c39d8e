// Scores the reader's own list and the newest seeds on the live index.

import { estimate } from "./api.js";
import { bar, byId, element, hint, onSubmit } from "./dom.js";
import { amount, count, interval, percent } from "./format.js";
import { parseIds, writeIds } from "./id-list.js";
import { basisOf, Questions, unknownNote } from "./questions.js";

const nobody = { size: 0, spread: { estimate: 0, low: 0, high: 0 } };
const input = byId("ids");
const restore = byId("restore-ids");
const questions = new Questions(byId("score"));
let view = null;
let typed = "";
let copied = "";

export function scoreAgainst(shown) {
  view = shown;
  const isOther = questions.about(view.key, basisOf(view));
  // Copied seeds may be those of another graph, or have been erased since.
  if (isOther && input.value === copied) input.value = "";
}

const seeds = () => view.newest.seeds.map((seed) => seed.id);

async function score(ids) {
  const yours = await measure(ids);
  const unknown = yours.unknown.length ? [unknownNote(yours.unknown)] : [];
  return yours.size ? [...comparison(yours, await measure(seeds())), ...unknown] : unknown;
}

/** Those that the graph lacks are left out. On a moving graph even a seed may be gone before the next set is published. */
async function measure(ids, unknown = []) {
  if (ids.length === 0) return { ...nobody, unknown };
  try {
    return { size: ids.length, unknown, ...(await estimate(view.subject, ids)) };
  } catch (problem) {
    const known = ids.filter((id) => !problem.unknown?.includes(id));
    if (known.length === ids.length) throw problem;
    return measure(known, [...unknown, ...problem.unknown]);
  }
}

function comparison(yours, ours) {
  const greatest = Math.max(yours.spread.estimate, ours.spread.estimate);
  const row = (name, { size, spread }, tone) => {
    const label = element("span", {}, `${name} `, element("span", { class: "hint" }, `· ${count(size, "account")}`));
    const figure = element("span", {}, element("strong", {}, amount(spread.estimate)), " ");
    figure.append(element("span", { class: "hint" }, `(${interval(spread)})`));
    return element("div", { class: tone }, element("div", { class: "row" }, label, figure), bar(spread.estimate / greatest));
  };
  const share = ours.spread.estimate
    ? `Yours reaches ${percent(yours.spread.estimate / ours.spread.estimate)} of ours`
    : "Scored";
  const close = yours.spread.low <= ours.spread.high && ours.spread.low <= yours.spread.high;
  const verdict = `${share}, at position ${count(yours.position)}.${close ? " The 95% intervals overlap." : ""}`;
  return [row("Your list", yours, "yours"), row("Our seeds", ours, "ours"), hint(verdict)];
}

function replaceList(text) {
  input.value = text;
  restore.hidden = typed === "";
  input.focus();
}

onSubmit("score-form", () => {
  const ids = parseIds(input.value);
  if (ids.length === 0) questions.refuse("Enter at least one account id.");
  else questions.ask("Scoring…", () => score(ids));
});
byId("copy-seeds").addEventListener("click", () => {
  if (input.value.trim() !== "" && input.value !== copied) typed = input.value;
  copied = writeIds(seeds());
  replaceList(copied);
});
restore.addEventListener("click", () => {
  const own = typed;
  typed = "";
  replaceList(own);
});
