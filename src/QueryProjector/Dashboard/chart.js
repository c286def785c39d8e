// A plot of snapshots with its legend, and the same figures in words and as a table.

import { named } from "./accounts.js";
import { element, fill, tag } from "./dom.js";
import { amount, interval, moment } from "./format.js";
import { Plot } from "./plot.js";

export class Chart {
  #legend = element("ul", { class: "legend" });
  #box = element("div", { class: "plot", role: "img" });
  #when = element("span", { class: "hint when", "aria-hidden": true });
  #table = element("table", {});
  #details;
  #plot;
  #snapshots = [];
  #lines = [];
  #shown = 0;
  #hovered = null;

  /** `pick` is given the snapshot that was clicked. */
  constructor(host, title, pick) {
    const scroll = element("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": title }, this.#table);
    this.#details = element("details", {}, element("summary", { class: "hint" }, "Show as a table"), scroll);
    this.#details.addEventListener("toggle", () => this.#tabulate());
    this.#box.append(this.#when);
    host.append(this.#legend, this.#box, this.#details);
    this.#plot = new Plot(this.#box, {
      pick: (index) => pick(this.#snapshots[index]),
      hover: (index) => {
        this.#hovered = index;
        this.#label();
      },
    });
  }

  /** Draws named lines that have a value for each snapshot, and marks the one shown unless it is the last. */
  show(snapshots, lines, shown) {
    this.#snapshots = snapshots;
    this.#lines = lines;
    this.#shown = shown;
    this.#box.setAttribute("aria-label", this.#describe());
    this.#label();
    this.#plot.draw(axisOf(snapshots), lines, shown < snapshots.length - 1 ? shown : null);
    this.#tabulate();
  }

  #describe() {
    const courses = this.#lines.map(({ name, values }) => {
      const known = values.filter((value) => value != null);
      return `${name}: ${known.length ? `from ${amount(known[0])} to ${amount(known.at(-1))}` : "no figures yet"}.`;
    });
    return `Line chart from ${moment(this.#snapshots[0])} to ${moment(this.#snapshots.at(-1))}. ${courses.join(" ")}`;
  }

  #label() {
    const index = this.#snapshots[this.#hovered] ? this.#hovered : this.#shown;
    fill(this.#when, index === this.#hovered ? moment(this.#snapshots[index]) : "");
    const entries = this.#lines.map((line) => {
      const swatch = element("span", { class: line.dashed ? "swatch dashed" : "swatch" });
      swatch.style.color = `var(${line.colour})`;
      const mark = line.excluded ? tag("bad", "excluded") : "";
      const figure = element("strong", {}, amount(line.values[index]));
      return element("li", { "data-key": line.colour }, swatch, nameOf(line), mark, figure);
    });
    fill(this.#legend, ...entries);
  }

  #tabulate() {
    if (!this.#details.open) return fill(this.#table);
    const heads = ["When", ...this.#lines.map(nameOf)].map((name) => element("th", { scope: "col" }, name));
    const rows = this.#snapshots.map((snapshot, i) => {
      const when = element("th", { scope: "row" }, moment(snapshot));
      return element("tr", { "data-key": snapshot.sequence }, when, ...this.#lines.map((line) => cell(line, i)));
    });
    fill(this.#table, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows.reverse()));
  }
}

const nameOf = ({ id, name }) => named({ id: id ?? name }, name);

function cell({ values, band }, i) {
  return element("td", {}, amount(values[i]), band ? ` (${interval({ low: band.lows[i], high: band.highs[i] })})` : "");
}

// Time is the axis only if every snapshot has one and the clock has moved.
function axisOf(snapshots) {
  const timed = snapshots.every((snapshot) => snapshot.time) && snapshots[0].time !== snapshots.at(-1).time;
  return { timed, label: "Position", xs: snapshots.map(({ time, position }) => (timed ? Date.parse(time) / 1000 : position)) };
}
