// Keeps the query in the page's address, under the names that the API gives its parameters.

/**
 * @typedef {object} Query
 * @property {string} from
 * @property {string} to
 * @property {string} pattern
 * @property {string} timing `depart` or `arrive-by`.
 * @property {string} time
 * @property {string} engine
 * @property {boolean} searched
 * @property {string | null} within The limits of the isochrones, if they show.
 */

/** @returns {Query} */
export function readAddress() {
  const given = new URLSearchParams(location.search);
  const text = (/** @type {string} */ name) => given.get(name) ?? "";
  const timing = given.has("arrive-by") ? "arrive-by" : "depart";
  return {
    from: text("from"),
    to: text("to"),
    pattern: text("pattern"),
    timing,
    time: text(timing),
    engine: text("engine") || "auto",
    searched: given.has("searched"),
    within: given.get("within"),
  };
}

/** @param {Query} query */
export function writeAddress({ from, to, pattern, timing, time, engine, searched, within }) {
  const all = { from, to, pattern, [timing]: time, engine: engine === "auto" ? "" : engine, searched, within };
  const given = Object.entries(all).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  // Commas and colons need no escape, and the address reads better with them.
  history.replaceState(null, "", `?${new URLSearchParams(given)}`.replace(/%2C|%3A/g, decodeURIComponent));
}
