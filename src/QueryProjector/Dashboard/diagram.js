// A picture of why: an account between the seeds that share its reach, above, and its likeliest paths, below.

import { labelOf, shorten } from "./accounts.js";
import { shape } from "./dom.js";
import { percent } from "./format.js";

const width = 360;
const rowHeight = 26;
const indent = 30;
const margin = 12;
const mostOverlaps = 3;
const longestLabel = 24;

export function diagram({ overlaps, paths = [], reach, ...account }) {
  const root = { account, depth: 0, kind: "root" };
  const sharers = overlaps
    .slice(0, mostOverlaps)
    .map((seed) => ({ account: seed, depth: 1, kind: "overlap", parent: root, share: seed.shared / reach.estimate }));
  const rows = [...sharers.reverse(), root, ...branches(root, paths)];
  if (rows.length === 1) return "";

  rows.forEach((row, index) => Object.assign(row, { x: margin + indent * row.depth, y: rowHeight * (index + 0.5) }));
  const others = rows.filter((row) => row !== root);
  const words = `${labelOf(account)}: ${others.map(inWords).join("; ")}.`;
  const box = { class: "diagram", viewBox: `0 0 ${width} ${rowHeight * rows.length}`, role: "img", "aria-label": words };
  return shape("svg", box, ...others.map(edge), ...rows.map(node));
}

/** The rows below one, depth first. Every path but those of one step continues another. */
function branches(parent, paths) {
  const { depth } = parent;
  return paths
    .filter(({ accounts }) => accounts.length === depth + 1 && (depth === 0 || accounts[depth - 1].id === parent.account.id))
    .map((path) => ({ account: path.accounts[depth], depth: depth + 1, kind: "path", parent, share: path.probability }))
    .flatMap((row) => [row, ...branches(row, paths)]);
}

function inWords({ account, kind, parent, share }) {
  if (kind === "overlap") return `the seed ${labelOf(account)} shares ${percent(share)} of its reach`;
  return `${labelOf(parent.account)} to ${labelOf(account)}, ${percent(share)}`;
}

function edge({ x, y, parent, kind, share }) {
  const bend = Math.sign(y - parent.y) * 10;
  const d = `M${parent.x} ${parent.y}V${y - bend}Q${parent.x} ${y} ${parent.x + 10} ${y}H${x}`;
  return shape("path", { d, class: kind, "stroke-width": 1 + 3 * Math.min(share, 1) });
}

function node({ x, y, account, kind, share }) {
  const figure = { root: "", overlap: `shares ${percent(share)}`, path: `${percent(share)} chance` }[kind];
  return shape(
    "g",
    { class: kind },
    shape("title", {}, account.id),
    shape("circle", { cx: x, cy: y, r: kind === "root" ? 9 : 5 }),
    shape("text", { x: x + 14, y }, shorten(labelOf(account), longestLabel)),
    shape("text", { x: width, y, class: "figure" }, figure),
  );
}
