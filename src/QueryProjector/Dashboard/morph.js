// Makes elements equal to new ones without replacing them, so that focus, selections and clicks survive a refresh.
// The usual libraries copy `style` as an attribute, which the page's security policy forbids.

/** A child stands for one of the same name and `data-key`. */
const kindOf = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;

export function morphChildren(parent, wanted) {
  const spare = Map.groupBy(parent.childNodes, kindOf);
  const children = [...wanted.childNodes].map((node) => morph(spare.get(kindOf(node))?.shift(), node));
  for (const node of [...spare.values()].flat()) remove(node);
  arrange(parent, children);
}

function morph(node, wanted) {
  if (!node) return wanted;
  if (node.isEqualNode(wanted)) return node;
  if (node.nodeType === Node.TEXT_NODE) return Object.assign(node, { data: wanted.data });

  for (const name of node.getAttributeNames()) if (!wanted.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of wanted.attributes) {
    if (name === "style") node.style.cssText = value;
    else if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  morphChildren(node, wanted);
  return node;
}

function remove(node) {
  if (node.contains(document.activeElement)) node.parentNode.closest("[tabindex]")?.focus({ preventScroll: true });
  node.remove();
}

// Moving a node drops its focus and selection, so the others move round the one that the reader is using.
function arrange(parent, children) {
  const holding = (used) => children.find((node) => node.contains(used));
  const held = holding(document.activeElement) ?? holding(getSelection().anchorNode);
  let place = parent.firstChild;
  for (const node of children) {
    if (node === place || node === held) place = node.nextSibling;
    else parent.insertBefore(node, place);
  }
}
