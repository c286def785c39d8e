// Which graph the page shows, and which of its campaigns.

import { byId, element, fill } from "./dom.js";

const graphs = byId("graph");
const campaigns = byId("campaign");
const known = new Map();

export function showSubjects(names, view) {
  const { graph, campaign } = view?.subject ?? {};
  if (view?.status) known.set(graph, view.status.campaigns.map((each) => each.campaign));
  offer(graphs, names, graph, []);
  offer(campaigns, known.get(graph) ?? [], campaign, [option("", "None: the whole graph")]);
}

export function onSubjectChosen(open) {
  graphs.addEventListener("change", () => open({ graph: graphs.value, campaign: null }));
  campaigns.addEventListener("change", () => open({ graph: graphs.value, campaign: campaigns.value || null }));
}

function offer(select, names, chosen, first) {
  const offered = !chosen || names.includes(chosen) ? names : [chosen, ...names];
  fill(select, ...first, ...offered.map((name) => option(name, name)));
  if (select.value !== (chosen ?? "")) select.value = chosen ?? "";
  select.parentElement.hidden = offered.length === 0;
}

const option = (value, label) => element("option", { value, "data-key": value }, label);
