// What the seeds really drew in the last whole horizon, beside the list by recent degree.

import { bar, byId, element, fill } from "./dom.js";
import { count, period } from "./format.js";

export function showTrackRecord({ trackRecord: record, time }, { horizon }) {
  const lack = lackOf(record, time, horizon);
  fill(byId("drawn"), lack ? "–" : count(record.reached, "account"));
  fill(byId("drawn-note"), lack ?? `Top by recent degree: ${count(record.reachedByDegree)}`);
  fill(byId("drawn-bars"), ...(lack ? [] : bars(record)));
  fill(byId("drawn-period"), record ? `Direct interactions, ${period(record)}` : "");
}

function lackOf(record, time, horizon) {
  if (record) return record.reached === 0 && record.reachedByDegree === 0 ? "Nothing was observed in the last horizon" : null;
  if (!time) return "No track record: it needs a feed with times, and a horizon";
  return horizon ? "No whole horizon has passed yet" : "No track record: start one with influence configure --horizon 7d";
}

function bars({ reached, reachedByDegree }) {
  const greatest = Math.max(reached, reachedByDegree);
  const row = (name, figure, tone) => [element("span", {}, name), element("span", { class: tone }, bar(figure / greatest))];
  return [...row("Our seeds", reached, "ours"), ...row("By degree", reachedByDegree, "yours")];
}
