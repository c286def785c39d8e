// The page's address holds the graph, the campaign and the moment, so that a view can be shared.

export function addressed() {
  const query = new URLSearchParams(location.search);
  const snapshot = Number(query.get("snapshot"));
  return {
    graph: query.get("graph") || null,
    campaign: query.get("campaign") || null,
    snapshot: Number.isSafeInteger(snapshot) && snapshot > 0 ? snapshot : null,
  };
}

export function keepInAddress({ graph, campaign }, snapshot) {
  const search = `?${new URLSearchParams(Object.entries({ graph, campaign, snapshot }).filter(([, value]) => value))}`;
  if (search !== location.search) history.replaceState(null, "", search);
}
