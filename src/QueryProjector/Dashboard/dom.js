// Builds the page's elements. A string always becomes a text node, so an id can never become markup.

import { morphChildren } from "./morph.js";

export const byId = (id) => document.getElementById(id);

export const element = (name, attributes, ...children) => furnish(document.createElement(name), attributes, children);

export function shape(name, attributes, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

export const hint = (...parts) => element("p", { class: "hint" }, ...parts);
export const tag = (tone, ...parts) => element("span", { class: `tag ${tone}` }, ...parts);

export function bar(share) {
  const node = element("span", { class: "bar" });
  node.style.width = `${100 * (share || 0)}%`;
  return node;
}

/** Updates a parent in place. The children given may not be the ones that stay, so listen for events further up. */
export function fill(parent, ...children) {
  morphChildren(parent, furnish(document.createDocumentFragment(), {}, children));
}

/** Calls `act` with the data of any button that has the attribute `data-NAME`, now or later. */
export function onPress(name, act) {
  document.addEventListener("click", ({ target }) => {
    const button = target.closest(`button[data-${name}]`);
    if (button) act(button.dataset);
  });
}

export function onSubmit(formId, act) {
  byId(formId).addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

function furnish(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children.filter((child) => child !== ""));
  return node;
}
