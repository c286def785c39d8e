// A list of ids as people type or paste it: between commas, semicolons, spaces, tabs or lines.
// An id that holds one of those stands in double quotes.

const entry = /"((?:[^"]|"")*)"(?=[\s,;]|$)|[^\s,;]+/g;

export function parseIds(text) {
  const ids = [...text.matchAll(entry)].map(([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain);
  return [...new Set(ids.filter((id) => id !== ""))];
}

export function writeIds(ids) {
  return ids.map((id) => (/[\s,;]|^"/.test(id) ? `"${id.replaceAll('"', '""')}"` : id)).join(", ");
}
