// Hears a subject's events. EventSource cannot send a token, so the stream is read with fetch.

import { request } from "./api.js";
import { pause } from "./pacing.js";

const retryMs = 3000;
const event = /^event: (.+)\ndata: (.+)$/ms;

/** Calls `heard` with each event's name and data and `lost` when the stream breaks, until the returned function is called. */
export function listen(url, { heard, lost }) {
  const stop = new AbortController();
  (async () => {
    while (!stop.signal.aborted) {
      // The page also polls, which keeps it current and reports what is wrong.
      await readEvents(url, stop.signal, heard).catch(() => {});
      if (!stop.signal.aborted) lost();
      await pause(retryMs);
    }
  })();
  return () => stop.abort();
}

async function readEvents(url, signal, heard) {
  const reader = (await request(url, { signal })).body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const blocks = (rest + part.value).split("\n\n");
    rest = blocks.pop();
    for (const [, name, data] of blocks.map((block) => event.exec(block)).filter(Boolean)) heard(name, JSON.parse(data));
  }
}
