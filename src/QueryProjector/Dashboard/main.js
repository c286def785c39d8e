// Starts the page, and keeps it current.

import { addressed, keepInAddress } from "./address.js";
import { listGraphs } from "./api.js";
import { Board } from "./board.js";
import { onEdited } from "./edits.js";
import { GraphView } from "./graph-view.js";
import { showEmpty, showLoading, showProblem, showStatus } from "./notices.js";
import { paced } from "./pacing.js";
import { onSubjectChosen, showSubjects } from "./picker.js";
import { streamOf } from "./results.js";
import { listen } from "./stream.js";
import { askForToken, hideTokenForm, onTokenEntered } from "./token-form.js";

const pollMs = 2000;
const listMs = 10_000;
const absences = ["unknown-graph", "unknown-campaign"];

let view = null;
let server = { names: [], writable: false };
let listedAt = -Infinity;
let locked = false;
let stopListening = null;

const refresh = paced(async () => {
  if (locked) return;
  let asked = view;
  try {
    await findGraphs();
    asked = view;
    await asked?.refresh();
    hideTokenForm();
    if (!view) showEmpty();
    else if (view.status) showStatus(view.status, view.newest !== undefined);
  } catch (problem) {
    if (asked === view) report(problem);
  }
  draw();
}, 200);

const drawSoon = paced(draw, 200);
// Browsers limit how often the address may change, and a dragged slider would pass that limit.
const address = paced(() => keepInAddress(view.subject, view.wanted), 350);

const board = new Board((snapshot) => {
  view.goTo(snapshot);
  draw();
  if (view.isPast) refresh();
});

function draw() {
  board.show(locked ? null : view, server.writable);
  showSubjects(server.names, view);
  if (view) address();
}

function report(problem) {
  if (view) view.status = null;
  if (absences.includes(problem.code)) view.forget();
  locked = problem.code === "unauthorized";
  showProblem(problem, !locked && view?.newest !== undefined);
  if (locked) askForToken();
}

async function findGraphs() {
  if (view?.status && performance.now() - listedAt < listMs) return;
  server = await listGraphs();
  listedAt = performance.now();
  if (view) return;
  const { graph, campaign, snapshot } = addressed();
  const name = graph ?? (server.names.includes("default") ? "default" : server.names[0]);
  if (name !== undefined) open({ graph: name, campaign }, snapshot);
}

function open(subject, snapshot = null) {
  view = new GraphView(subject, snapshot);
  document.title = [subject.campaign, subject.graph, "Influence.Stream"].filter(Boolean).join(" · ");
  showLoading();
  draw();
  subscribe();
}

// A browser allows only a few connections to one server, so a hidden tab gives up its stream.
function subscribe() {
  const listener = view;
  const heard = (name, data) => {
    listener.take(name, data);
    if (listener.newest) drawSoon();
    else refresh();
  };
  const lost = () => {
    listener.status = null;
    refresh();
  };
  stopListening?.();
  stopListening = view && !document.hidden ? listen(streamOf(view.subject), { heard, lost }) : null;
}

function choose(subject) {
  open(subject);
  refresh();
}

onSubjectChosen(choose);
onEdited({ refresh, choose });
onTokenEntered(() => {
  locked = false;
  refresh();
});
document.addEventListener("visibilitychange", subscribe);
setInterval(() => document.hidden || refresh(), pollMs);
refresh();
