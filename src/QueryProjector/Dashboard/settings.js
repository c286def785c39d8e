// Reads the settings that a snapshot lists. It leaves out those at their defaults.

const defaultK = 10;
const mostExcludedListed = 100;

/** Ids stand between commas, and a backslash makes the next character part of the id. */
export const idsOf = (setting = "") => (setting.match(/(?:\\.|[^,])+/gs) ?? []).map((id) => id.replace(/\\(.)/gs, "$1"));

export const kOf = (settings) => Number(settings.k ?? defaultK);

/** Null if there is none. */
export const budgetOf = (settings) => Number(settings.budget) || null;

/** Whether the settings have taken on a body of `PUT /settings`, as far as they can tell. */
export function haveTaken(settings, { k, budget, pin, exclude }) {
  const excluded = idsOf(settings.exclude);
  return (
    (k === undefined || Number(k) === kOf(settings)) &&
    (budget === undefined || (Number(budget) || null) === budgetOf(settings)) &&
    listHasTaken(idsOf(settings.pin), pin) &&
    (excluded.length >= mostExcludedListed || listHasTaken(excluded, exclude))
  );
}

function listHasTaken(ids, { add = [], remove = [] } = {}) {
  return add.every((id) => ids.includes(id)) && !remove.some((id) => ids.includes(id));
}
