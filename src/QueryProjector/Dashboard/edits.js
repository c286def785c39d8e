// The changes of settings made on this page: each with its effect, and a way back.

import { configure } from "./api.js";
import { turnover } from "./changes.js";
import { byId, element, fill, onPress } from "./dom.js";
import { amount } from "./format.js";
import { haveTaken } from "./settings.js";

const mostKept = 5;

let view = null;
let page = null;
let edits = [];
let made = 0;
let revision = null;

/** `actions.refresh` reads the state again, and `actions.choose` opens a subject. */
export const onEdited = (actions) => (page = actions);

/** Sends a body of `PUT /settings`. With `opens`, the page turns to the body's campaign once that has a result. */
export async function edit(title, body, { opens = false } = {}) {
  const { graph } = view.subject;
  const entry = { number: ++made, graph, title, body, opens, before: view.newest, note: "Sending…" };
  edits = [entry, ...edits].slice(0, mostKept);
  showEdits(view);
  byId("edits").scrollIntoView({ block: "nearest" });
  try {
    entry.undo = (await configure(graph, body)).undo;
    entry.isAwaited = entry.undo != null;
    entry.note = entry.isAwaited ? "Waiting for the new seeds…" : "It was so already.";
  } catch (problem) {
    Object.assign(entry, { note: problem.message, isRefused: true });
  }
  showEdits(view);
  page.refresh();
  return !entry.isRefused;
}

export function showEdits(shown) {
  view = shown;
  const { graph } = view.subject;
  // An edit may name an account that has been erased since.
  if (view.status && revision?.graph === graph && revision.value !== view.status.revision) edits = [];
  if (view.status) revision = { graph, value: view.status.revision };

  const own = edits.filter((entry) => entry.graph === graph);
  for (const entry of own.filter((each) => each.isAwaited && view.status)) settle(entry);
  fill(byId("edits"), ...own.map(row));
}

function settle(entry) {
  const effect = effectOf(entry);
  if (!effect) return;
  Object.assign(entry, { isAwaited: false, note: effect.note, turnover: effect.turnover });
  if (entry.opens) queueMicrotask(() => page.choose({ graph: entry.graph, campaign: entry.body.campaign }));
}

function effectOf({ body, before }) {
  const campaign = view.status.campaigns.find((each) => each.campaign === body.campaign);
  if (body.end) return campaign ? null : { note: "It has ended." };
  const state = body.campaign ? campaign : view.status;
  if (!state?.spread || !haveTaken(state.settings, body)) return null;

  const after = view.newest;
  const isComparable = !before.ended && before.campaign === body.campaign && after.campaign === body.campaign;
  if (!isComparable) return { note: `Model's reach: ${amount(state.spread.estimate)}.` };
  if (after.sequence <= before.sequence || after.sequence < state.snapshotSequence) return null;

  const only = (one, other) => one.seeds.filter((seed) => !other.seeds.some(({ id }) => id === seed.id));
  const added = only(after, before).map((seed) => seed.id);
  const removedAccounts = only(before, after);
  const same = added.length + removedAccounts.length === 0 ? " The seeds are the same." : "";
  return {
    note: `Model's reach: ${amount(before.spread.estimate)} → ${amount(after.spread.estimate)}.${same}`,
    turnover: { seeds: after.seeds, added, removedAccounts },
  };
}

function row({ number, title, note, undo, isRefused, turnover: change }) {
  const back = { type: "button", class: "small", "data-undo": number, "aria-label": `Undo: ${title}` };
  return element(
    "li",
    { class: "row", "data-key": number },
    element("strong", {}, title),
    element("span", { class: isRefused ? "bad" : "hint" }, note),
    element("span", {}, ...(change ? turnover(change) : [])),
    undo ? element("button", back, "Undo") : "",
  );
}

onPress("undo", async ({ undo: number }) => {
  const entry = edits.find((each) => each.number === Number(number));
  const { undo } = entry;
  // Taken away at once, so that a second press cannot send it again.
  Object.assign(entry, { undo: null }, entry.isAwaited && { isAwaited: false, note: "" });
  if (await edit(`Undo: ${entry.title}`, undo)) return;
  entry.undo = undo;
  showEdits(view);
});
