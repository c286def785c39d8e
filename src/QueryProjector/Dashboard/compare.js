// Who entered, left, rose and fell between two dates, or two positions on a graph without times.

import { person } from "./accounts.js";
import { read, route } from "./api.js";
import { byId, element, hint, onSubmit, tag } from "./dom.js";
import { amount, count, moment, signed } from "./format.js";
import { Questions } from "./questions.js";
import { idsOf } from "./settings.js";

const [from, to] = [byId("compare-from"), byId("compare-to")];
const questions = new Questions(byId("comparison"));
let view = null;

export function compareWithin(shown) {
  view = shown;
  const type = view.newest.time ? "datetime-local" : "number";
  if (!questions.about(`${view.key} ${type}`)) return;

  const earlier = view.snapshots[(view.snapshots.length - 1) >> 1];
  from.type = to.type = type;
  from.value = view.newest.time ? (earlier.time ?? view.newest.time).slice(0, 16) : earlier.position;
  to.value = "";
  byId("compare-unit").textContent = view.newest.time ? "Times are in UTC." : "This graph has no times, so give positions.";
}

const momentOf = ({ type, value }) => (type === "number" ? value : new Date(`${value}Z`).toISOString());

async function compare(query) {
  const difference = await read(route(view.subject, "/diff", query));
  const reach = ({ spread }) => amount(spread?.estimate ?? 0);
  const start = difference.from.spread ? moment(difference.from) : "before the first result";
  const course = `${reach(difference.from)} → ${reach(difference.to)}`;
  return [
    hint(`From ${start} to ${moment(difference.to)}, the model's reach went ${course}.`),
    column("Entered", difference.entered),
    column("Left", difference.left),
    column("Rose", difference.rose),
    column("Fell", difference.fell),
  ];
}

function column(title, accounts) {
  const excluded = idsOf(view.state.settings.exclude);
  const entry = (account) =>
    element("li", {}, ...person(account), excluded.includes(account.id) ? tag("bad", "excluded") : "", move(account));
  const list = element("ul", { class: "scroll", tabindex: 0, "aria-label": title }, ...accounts.map(entry));
  const heading = element("h3", {}, `${title}: ${count(accounts.length)}`);
  return element("div", { class: title.toLowerCase() }, heading, accounts.length ? list : "");
}

// An account outside one of the two rankings has moved at least so far.
function move({ change, before, after }) {
  if (change === undefined) return "";
  const bound = before === null || after === null ? " or more" : "";
  return element("span", { class: change > 0 ? "good" : "bad" }, ` ${signed(change)}${bound}`);
}

onSubmit("compare-form", () => {
  const query = { from: momentOf(from), ...(to.value && { to: momentOf(to) }) };
  questions.ask("Comparing…", () => compare(query));
});
