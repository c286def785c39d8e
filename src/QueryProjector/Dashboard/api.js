// Requests to the HTTP API. Addresses are relative, so a proxy may serve the dashboard under any path.
// A subject is a `graph` and, if one of its campaigns is meant, a `campaign`.

const tokenKey = "influence-token";
const patienceMs = 30_000;
// A state takes no work to give, so a server that is this slow is as good as gone.
const statePatienceMs = 4000;

/** A refusal by the server or, with the code `unreachable`, no answer. */
export class Problem extends Error {
  constructor({ code, detail, unknown }, retrySeconds = 0) {
    super(detail);
    Object.assign(this, { code, unknown, retrySeconds });
  }
}

export const token = () => sessionStorage.getItem(tokenKey);
export const keepToken = (value) => sessionStorage.setItem(tokenKey, value);

/** Two snapshots can share a position and a time, so the page addresses a moment by sequence. */
export const momentAt = (sequence) => `snapshot:${sequence}`;

export function route({ graph, campaign }, path = "", query = {}) {
  const within = campaign ? `/campaigns/${encodeURIComponent(campaign)}` : "";
  const search = new URLSearchParams(query).toString();
  return `graphs/${encodeURIComponent(graph)}${within}${path}${search && `?${search}`}`;
}

export async function request(url, options = {}) {
  const headers = { ...options.headers, ...(token() && { Authorization: `Bearer ${token()}` }) };
  const response = await fetch(url, { cache: "no-store", ...options, headers }).catch(unreachable);
  if (response.ok) return response;

  const body = await response.json().catch(() => null);
  const retrySeconds = Number(response.headers.get("Retry-After")) || 0;
  throw new Problem({ detail: `The server answered with status ${response.status}.`, ...body }, retrySeconds);
}

export async function read(url, options = {}) {
  return (await request(url, { signal: AbortSignal.timeout(patienceMs), ...options })).json().catch(unreachable);
}

export const readState = (url) => read(url, { signal: AbortSignal.timeout(statePatienceMs) });
export const estimate = (subject, ids) => send("POST", route(subject, "/estimate"), { ids });
export const explain = (subject, id) => read(route(subject, "/vertices/explain", { id }));
export const configure = (graph, settings) => send("PUT", route({ graph }, "/settings"), settings);

export async function listGraphs() {
  const names = [];
  for (let query = ""; ;) {
    const { graphs, next, writable } = await readState(`graphs${query}`);
    names.push(...graphs.map((each) => each.graph));
    if (next == null) return { names, writable };
    query = `?after=${encodeURIComponent(next)}`;
  }
}

function send(method, url, body) {
  return read(url, { method, headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
}

function unreachable() {
  throw new Problem({ code: "unreachable", detail: "The server does not answer." });
}
