// Takes the place of the server's `transport.js`: the page's questions go to a worker that holds the blob.

import { note } from "./notes.js";
import { keepOffline } from "./offline.js";

/** @import { News, Question } from "./planner.js" */

const planner = new Worker(new URL("planner.js", import.meta.url), { type: "module" });
/** @type {Promise<never>} */
const broken = new Promise((_, reject) => {
  planner.onerror = (event) => reject(new Error(`The planner failed: ${event.message ?? "its script did not load"}`));
});
/** @type {Promise<unknown>} */
let lastTurn = Promise.resolve();
/** @type {Promise<void> | undefined} */
let keeping;

/** @type {(bytes: number) => string} */
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

/** @type {(question: Question) => Promise<Response>} */
const ask = (question) =>
  new Promise((resolve, reject) => {
    planner.onmessage = (/** @type {MessageEvent<News>} */ { data }) => {
      if ("loaded" in data)
        return note("loading", `Loading the map: ${megabytes(data.loaded)} of ${megabytes(data.total)} MB`);
      note("loading");
      if ("failure" in data) return reject(new Error(data.failure));
      // Not before, so that the blob is downloaded once.
      keeping ??= keepOffline();
      resolve(new Response(data.bytes));
    };
    planner.postMessage(question);
  });

/**
 * Questions wait their turn here and not in the worker, so that one which is no longer wanted is never searched for.
 * @param {string} path
 * @param {Record<string, string>} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export function send(path, parameters = {}, signal) {
  const answer = lastTurn.then(() => {
    signal?.throwIfAborted();
    return Promise.race([ask({ path: `/${path}`, pairs: Object.entries(parameters) }), broken]);
  });
  lastTurn = answer.catch(() => {});
  return answer;
}
