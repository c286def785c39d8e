// The headline figures.

import { byId, fill } from "./dom.js";
import { amount, count, duration, interval, moment, signed } from "./format.js";
import { tenuresOf } from "./seeds.js";
import { budgetOf } from "./settings.js";

export function showFigures({ spread, frozenSpread, vertices, edges, position, guarantee }) {
  fill(byId("reach"), amount(spread.estimate));
  fill(byId("reach-note"), `95% interval: ${interval(spread)}`);
  fill(byId("guarantee"), guarantee == null ? "" : `At least ${Math.floor(100 * guarantee)}% of the best possible`);
  fill(byId("size"), count(vertices));
  fill(byId("size-note"), `${count(edges, "edge")}, after ${count(position, "change")}`);

  // In accounts, since the earlier seeds may reach next to nobody, and a share of that means nothing.
  fill(byId("lead"), frozenSpread ? signed(spread.estimate - frozenSpread.estimate) : "–");
  const earlier = frozenSpread && `In the model. The earlier seeds would reach ${amount(frozenSpread.estimate)}`;
  fill(byId("lead-note"), earlier ?? "No earlier seeds under these settings yet");
}

export function showFreshness({ ageSeconds, lag, lastEventTime }) {
  const silence = Math.max(0, Date.now() - Date.parse(lastEventTime)) / 1000;
  fill(byId("silence"), lastEventTime ? `${duration(silence)} ago` : "Unknown");
  fill(byId("last-event"), lastEventTime ? moment({ time: lastEventTime }) : "");
  const behind = ageSeconds ? `Results are ${duration(ageSeconds)} behind it, by ${count(lag, "record")}` : null;
  fill(byId("age"), ageSeconds == null ? "" : (behind ?? "Results are up to date"));
}

/** What the seeds cost, and how long they stay. */
export function showTerms({ shown, change, isPast, state }) {
  const budget = budgetOf(state.settings);
  const limit = budget === null ? "No budget is set" : `of a budget of ${count(budget)}`;
  fill(byId("cost"), shown.cost == null ? "–" : count(shown.cost));
  fill(byId("budget-note"), isPast ? `${limit} now` : limit);

  const tenures = [...tenuresOf(shown, change).values()].sort((a, b) => a - b);
  const least = state.settings["min-tenure"];
  const median = tenures.length ? `Median tenure: ${duration(tenures[tenures.length >> 1])}` : "";
  fill(byId("tenure-note"), [median, least && `A seed stays at least ${least}`].filter(Boolean).join(". "));
}
