// An account as people know it: by its name, else by an id that is short enough to read, and with its link.

import { element } from "./dom.js";

const longest = 40;
const fediverse = /^https?:\/\/([^/]+)\/(?:users\/|@)([^/?#@]+)$/;
const web = /^https?:\/\//i;

/** All erased accounts have this id. */
export const isErased = ({ id }) => id === "[erased]";

export const labelOf = ({ id, name }) => shorten(name ?? id.replace(fediverse, "@$2@$1"));

/** Long ids tend to begin alike, so the cut is in the middle. */
export function shorten(text, most = longest) {
  const letters = [...text];
  if (letters.length <= most) return text;
  const head = Math.floor(most / 3);
  return [...letters.slice(0, head), "…", ...letters.slice(head + 1 - most)].join("");
}

/** Labels for accounts that stand side by side. Those that would read alike give way to their ids. */
export function distinctLabels(accounts) {
  const labels = accounts.map(labelOf);
  return labels.map((label, index) => (labels.indexOf(label) === labels.lastIndexOf(label) ? label : accounts[index].id));
}

/** Set apart, so that a name written right to left does not reorder its neighbours. */
export const named = (account, label = labelOf(account)) => element("bdi", { title: account.id }, label);

export const listed = (ids) => ids.flatMap((id, index) => [index ? ", " : "", named({ id })]);

/** A name that explains its account when pressed, and then its link. */
export function person(account, label) {
  if (isErased(account)) return [named(account)];
  const button = element("button", { type: "button", class: "plain", "data-explain": account.id }, named(account, label));
  return [button, link(account)];
}

export function link(account) {
  const href = account.url ?? account.id;
  if (!web.test(href)) return "";
  const away = { target: "_blank", rel: "noopener noreferrer" };
  return element("a", { href, class: "away", "aria-label": `Profile of ${labelOf(account)}`, ...away });
}
