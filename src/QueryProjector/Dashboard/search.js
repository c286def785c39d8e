// Finds any account of the graph by part of its id or name.

import { distinctLabels, person } from "./accounts.js";
import { read, route } from "./api.js";
import { byId, element, hint, tag } from "./dom.js";
import { Questions } from "./questions.js";

const mostFound = 8;
// A search goes through every account, so it waits for a pause in the typing.
const pauseMs = 250;

const input = byId("explained");
const questions = new Questions(byId("found"));
let subject = null;
let timer = null;

export function searchWithin(view) {
  subject = view.subject;
  if (questions.about(view.key, JSON.stringify(view.state.settings))) input.value = "";
}

async function find(q) {
  const { accounts, more } = await read(route(subject, "/vertices", { q, limit: mostFound }));
  if (accounts.length === 0) return [hint("No account's id or name has that in it.")];
  const labels = distinctLabels(accounts);
  const entries = accounts.map((account, index) =>
    element("li", { "data-key": account.id }, ...person(account, labels[index]), ...marks(account)),
  );
  return [element("ul", { class: "found" }, ...entries), more ? hint("There are more. Go on typing.") : ""];
}

const marks = ({ seed, excluded }) => [seed ? tag("good", "seed") : "", excluded ? tag("bad", "excluded") : ""];

input.addEventListener("input", () => {
  const text = input.value.trim();
  clearTimeout(timer);
  if (text === "") questions.clear();
  else timer = setTimeout(() => questions.ask(null, () => find(text)), pauseMs);
});
