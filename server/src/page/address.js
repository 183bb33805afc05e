// Keeps the query in the page's address, under the names that the API gives its parameters. Each route has its place in
// the history.

/**
 * @typedef {object} Query
 * @property {string[]} ends The start, the stops on the way, and the destination.
 * @property {string} pattern
 * @property {string} timing `depart` or `arrive-by`.
 * @property {string} time Empty unless the visitor has chosen one.
 * @property {string} engine
 * @property {boolean} searched
 * @property {string | null} within The limits of the isochrones, if they show.
 */

const JOURNEY = "journey";

const given = () => new URLSearchParams(location.search);

/** @type {(parameters: URLSearchParams) => string} Commas and colons need no escape, and read better. */
const addressOf = (parameters) => `?${parameters}`.replace(/%2C|%3A/g, decodeURIComponent);

/** @returns {Query} */
export function readAddress() {
  const text = (/** @type {string} */ name) => given().get(name) ?? "";
  const timing = given().has("arrive-by") ? "arrive-by" : "depart";
  return {
    ends: [text("from"), ...given().getAll("via"), text("to")],
    pattern: text("pattern"),
    timing,
    time: text(timing),
    engine: text("engine") || "auto",
    searched: given().has("searched"),
    within: given().get("within"),
  };
}

/**
 * A new entry begins only after one that has shown a route, so that Back skips what was half typed.
 * @param {Query} query
 * @param {boolean} isRestored Whether the query came from the address, which then keeps its entry and its journey.
 */
export function writeAddress({ ends, pattern, timing, time, engine, searched, within }, isRestored) {
  const stops = ends.slice(1, -1).map((stop) => ["via", stop]);
  const others = { to: ends.at(-1), pattern, [timing]: time, engine: engine !== "auto" && engine, searched, within };
  const all = [["from", ends[0]], ...stops, ...Object.entries(others)];
  const next = new URLSearchParams(all.flatMap(([name, value]) => (value ? [[String(name), String(value)]] : [])));
  const current = given();
  current.delete(JOURNEY);
  if (isRestored && chosenJourney()) next.set(JOURNEY, chosenJourney());
  if (isRestored) history.replaceState(history.state, "", addressOf(next));
  else if (String(next) === String(current)) return;
  else if (history.state?.hasRoute) history.pushState(null, "", addressOf(next));
  else history.replaceState(null, "", addressOf(next));
}

export const chosenJourney = () => given().get(JOURNEY) ?? "";

/** @param {string} key Empty for the one that is chosen anyway. */
export function rememberJourney(key) {
  const parameters = given();
  if (key) parameters.set(JOURNEY, key);
  else parameters.delete(JOURNEY);
  history.replaceState({ hasRoute: true }, "", addressOf(parameters));
}
