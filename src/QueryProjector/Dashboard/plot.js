// Lines on a canvas, drawn by uPlot in the theme's colours and at the size of their box.

import uPlot from "./uplot/uPlot.esm.js";
import { compact } from "./format.js";

const colour = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(name);
const clock = "{HH}:{mm}";
const day = "{D} {MMM}";

// Each row: the least step in seconds, a tick's format, and its second line when the year, month or day turns.
const timeTicks = [
  [365 * 86400, "{YYYY}"],
  [28 * 86400, "{MMM}", "\n{YYYY}"],
  [86400, day, "\n{YYYY}"],
  [60, clock, `\n${day}`, null, `\n${day}`],
  [1, `${clock}:{ss}`, `\n${day}`, null, `\n${day}`],
  [0.001, ":{ss}.{fff}", `\n${clock}`],
].map((row) => Object.assign(Array(8).fill(null), row, { 8: 1 }));

const wholeSteps = Array.from({ length: 13 }, (_, power) => [1, 2, 5].map((digit) => digit * 10 ** power)).flat();

export class Plot {
  #box;
  #events;
  #plot;
  #shape;
  #marked = null;

  /** `events.hover` and `events.pick` are given the index of a point. */
  constructor(box, events) {
    this.#box = box;
    this.#events = events;
    new ResizeObserver(() => this.#plot?.setSize(this.#size())).observe(box);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#plot?.redraw());
  }

  /** A line has `values` and a `colour`, and may be `dashed` or have a `band` of lows and highs. */
  draw({ xs, timed, label }, lines, marked) {
    const banded = lines.filter((line) => line.band);
    const data = [xs, ...lines.map((line) => line.values), ...banded.flatMap(({ band }) => [band.highs, band.lows])];
    const shape = JSON.stringify([timed, lines.map((line) => [line.colour, line.dashed, !!line.band])]);
    this.#marked = marked;
    if (shape === this.#shape) return this.#plot.setData(data);

    this.#shape = shape;
    this.#plot?.destroy();
    const plot = (this.#plot = new uPlot(this.#options(timed, label, lines, banded), data, this.#box));
    plot.over.addEventListener("click", () => plot.cursor.idx != null && this.#events.pick(plot.cursor.idx));
  }

  #size() {
    return { width: Math.max(this.#box.clientWidth, 200), height: Math.max(this.#box.clientHeight, 160) };
  }

  #options(timed, label, lines, banded) {
    const axis = { stroke: colour("--muted"), font: "11px Inter, system-ui, sans-serif", ticks: { show: false } };
    const numbers = (_, ticks) => ticks.map(compact);
    const bound = { width: 0, points: { show: false } };
    const across = timed ? { values: timeTicks } : { values: numbers, incrs: wholeSteps, size: 22, label };
    return {
      ...this.#size(),
      padding: [10, 20, 0, 0],
      tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC"),
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
      scales: {
        x: { time: !!timed, range: (_, min, max) => (min < max ? [min, max] : [min - 1, max + 1]) },
        y: { range: (_, __, max) => [0, (max || 1) * 1.06] },
      },
      axes: [
        { ...axis, grid: { show: false }, size: 36, space: 72, labelSize: 16, labelFont: axis.font, ...across },
        { ...axis, grid: { stroke: colour("--line"), width: 1 }, size: 46, space: 36, values: numbers },
      ],
      series: [{}, ...lines.map(series), ...banded.flatMap(() => [{ ...bound }, { ...bound }])],
      bands: banded.map((_, i) => ({ series: [1, 2].map((n) => lines.length + 2 * i + n), fill: colour("--band") })),
      hooks: { setCursor: [(plot) => this.#events.hover(plot.cursor.idx)], draw: [(plot) => this.#mark(plot)] },
    };
  }

  #mark({ ctx, bbox, data, valToPos }) {
    if (this.#marked === null) return;
    ctx.save();
    ctx.fillStyle = colour("--text")();
    ctx.fillRect(Math.round(valToPos(data[0][this.#marked], "x", true)), bbox.top, devicePixelRatio, bbox.height);
    ctx.restore();
  }
}

function series(line) {
  const stroke = colour(line.colour);
  const dash = line.dashed ? [5 * devicePixelRatio, 4 * devicePixelRatio] : [];
  return { stroke, dash, width: 2, points: { show: false, size: 5, fill: stroke, filter: lonePoints } };
}

// A value with no neighbour makes no line, so it is drawn as a dot.
function lonePoints(plot, index) {
  const values = plot.data[index];
  return [...values.keys()].filter((i) => values[i] != null && values[i - 1] == null && values[i + 1] == null);
}
