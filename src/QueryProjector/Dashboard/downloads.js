// The CSV links.

import { momentAt, request, route, token } from "./api.js";
import { byId, element } from "./dom.js";

export function showDownloads({ subject, isPast, shown }) {
  const moment = isPast ? { at: momentAt(shown.sequence) } : {};
  link("seeds-csv", subject, "/seeds", "seeds", moment);
  link("curve-csv", subject, "/curve", "curve", moment);
  link("spread-csv", subject, "/snapshots", "snapshots", {});
  link("leaders-csv", subject, "/top", "top", moment);
  link("changes-csv", subject, "/seeds/history", "seed-history", {});
}

// Excel reads a file as UTF-8 only if it begins with a byte-order mark, which the format `excel` adds.
function link(id, subject, path, table, query) {
  const href = route(subject, path, { ...query, format: "excel" });
  const download = `${[subject.graph, subject.campaign, table].filter(Boolean).join("-")}.csv`;
  Object.assign(byId(id), { href, download, onclick: token() ? saveWithToken : null });
}

// A link cannot send a token, so the file is fetched and then handed to the browser.
async function saveWithToken(event) {
  event.preventDefault();
  const anchor = event.currentTarget;
  try {
    const href = URL.createObjectURL(await (await request(anchor.href)).blob());
    element("a", { href, download: anchor.download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    anchor.textContent = "CSV";
  } catch (problem) {
    anchor.textContent = `${problem.message} Try again`;
  }
}
