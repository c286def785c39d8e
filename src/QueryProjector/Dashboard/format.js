// Numbers and times as the page writes them. Times are in UTC, as in the API and the CSV files.

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const tenths = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const date = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium", timeZone: "UTC" });

export const count = (value, noun) => whole.format(value) + (noun ? ` ${noun}${value === 1 ? "" : "s"}` : "");
export const compact = (value) => short.format(value);
export const amount = (value) => (value == null ? "–" : (value > 0 && value < 0.995 ? small : tenths).format(value));
export const signed = (value) => `${value < 0 ? "−" : "+"}${amount(Math.abs(value))}`;
export const percent = (share) => `${amount(100 * share)}%`;
export const period = ({ from, to }) => `${date.formatRange(new Date(from), new Date(to))} UTC`;
export const interval = ({ low, high }) => `${amount(low)} to ${amount(high)}`;

/** When a result held: by the graph's clock if it has one, or else by its count of changes. */
export const moment = ({ time, position }) => (time ? `${date.format(new Date(time))} UTC` : `position ${count(position)}`);

export function duration(seconds) {
  if (seconds < 1) return "< 1 s";
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 172800) return `${Math.floor(seconds / 3600)} h`;
  return count(Math.floor(seconds / 86400), "day");
}
