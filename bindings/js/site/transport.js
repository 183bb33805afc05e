// Takes the place of the server's `transport.js`: the page's questions go to a worker that holds the blob.

import { make } from "./dom.js";
import { status } from "./notes.js";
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

const words = new Text();
const bar = Object.assign(make("progress", ""), { ariaLabel: "Loading the map" });
/** A screen reader would otherwise read out every step. */
const figures = Object.assign(make("span", "", words), { ariaHidden: "true" });

/** @param {{ loaded: number, total: number }} progress */
function showProgress({ loaded, total }) {
  words.data = `Loading the map: ${megabytes(loaded)} of ${megabytes(total)} MB`;
  bar.value = loaded / total;
  if (!bar.isConnected) status("loading", figures, bar);
}

/** @type {(question: Question) => Promise<Response>} */
const ask = (question) =>
  new Promise((resolve, reject) => {
    planner.onmessage = (/** @type {MessageEvent<News>} */ { data }) => {
      if ("loaded" in data) return showProgress(data);
      status("loading");
      if ("refusal" in data) return resolve(Response.json({ message: data.refusal }, { status: 400 }));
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
 * @param {string[][]} pairs
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export function send(path, pairs, signal) {
  const answer = lastTurn.then(() => {
    signal?.throwIfAborted();
    return Promise.race([ask({ path: `/${path}`, pairs }), broken]);
  });
  lastTurn = answer.catch(() => {});
  return answer;
}
