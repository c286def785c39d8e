// Says what state the graph is in and, when there is nothing current to show, why and what to do.

import { byId, element, fill } from "./dom.js";
import { count } from "./format.js";

const text = (...parts) => element("p", {}, ...parts);
const command = (line) => element("pre", {}, line);

export function showEmpty() {
  badge("Waiting for data", "");
  notice(false, "No graphs yet", [
    text("Ingest a file with one source,target a line, using the same --log as this server. The page fills in by itself."),
    command("influence ingest follows.csv"),
    text("Or watch an invented network:"),
    command("influence demo --serve"),
  ]);
}

export function showLoading() {
  badge("Loading", "");
  notice(false, "Loading…", []);
}

export function showStatus({ state, halted, lag, waitsFor }, hasResults) {
  if (state === "halted") {
    badge("Halted", "bad");
    notice(hasResults, "This graph has halted", [text(halted ?? "The worker's log has the cause.")]);
  } else if (state === "no-worker") {
    badge("No worker", "warn");
    notice(hasResults, "No worker has this graph", [
      text("Results stay as they are until one runs. Start ", element("code", {}, "influence worker"), " on the same log."),
    ]);
  } else if (waitsFor) {
    badge("Waiting for a shard", "warn");
    notice(hasResults, "This graph waits for a shard", [text(`It waits for ${waitsFor}.`)]);
  } else if (state === "catching-up") {
    badge("Catching up", "warn");
    const waiting = lag ? `${count(lag, "record")} to go. ` : "";
    notice(false, hasResults ? null : "Restoring from the log", [text(`${waiting}The first result appears here by itself.`)]);
  } else {
    badge("Live", "good");
    notice(false, hasResults ? null : "No result yet", [text("The seeds appear here once the graph's first edges are in.")]);
  }
}

export function showProblem(problem, hasResults) {
  const kept = hasResults ? " These are the last results received." : "";
  if (problem.code === "unauthorized") {
    badge("Locked", "warn");
    notice(false, null);
  } else if (problem.code === "unknown-graph") {
    badge("Waiting for data", "");
    notice(hasResults, "There is no such graph yet", [
      text(`${problem.message} Pick another above, or wait for its first change.`),
    ]);
  } else if (problem.code === "unknown-campaign") {
    badge("Waiting for data", "");
    notice(hasResults, "There is no such campaign yet", [text(`${problem.message} Pick another above.`)]);
  } else if (problem.code === "restoring") {
    badge("Restoring", "warn");
    notice(hasResults, "Restoring from the log", [text(problem.message + kept)]);
  } else {
    badge(problem.code === "unreachable" ? "Offline" : "Error", "bad");
    notice(hasResults, "The results cannot be read", [text(`${problem.message}${kept} This page keeps trying.`)]);
  }
}

function badge(label, tone) {
  byId("state").className = `state ${tone}`;
  fill(byId("state"), label);
}

function notice(asBanner, title, body) {
  const box = byId("notice");
  box.hidden = title === null;
  box.classList.toggle("banner", asBanner);
  if (title !== null) fill(box, element("h2", {}, title), ...body);
}
