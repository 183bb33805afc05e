// The worker that holds the blob and stands in for the server, so that no gesture waits for a search.

import { Engine } from "../lib/engine.js";
import { packaged } from "../lib/module.js";

/** @import { Edition } from "./edition.js" */
/** @typedef {{ path: string, pairs: string[][] }} Question */
/** @typedef {{ loaded: number, total: number } | { bytes: Uint8Array<ArrayBuffer> } | { failure: string }} News */

const FOLDER = new URL("..", import.meta.url);

/** @type {(news: News) => void} */
const tell = (news) => self.postMessage(news, { transfer: "bytes" in news ? [news.bytes.buffer] : [] });

/** @type {(name: string, options?: RequestInit) => Promise<Response>} */
async function get(name, options) {
  const response = await fetch(new URL(name, FOLDER), options);
  if (!response.ok) throw new Error(`${name} answered ${response.status}`);
  return response;
}

/** @param {Edition} edition */
async function download({ blob: name, blobBytes: total }) {
  const blob = new Uint8Array(total);
  const reader = (await get(name)).body?.getReader();
  let loaded = 0;
  for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
    blob.set(part.value, loaded);
    loaded += part.value.length;
    tell({ loaded, total });
  }
  return blob.subarray(0, loaded);
}

/**
 * Where the service worker looks for it, which then need not download it again.
 * @param {Edition} edition
 * @param {Uint8Array<ArrayBuffer>} blob
 */
async function keep(edition, blob) {
  const cache = await caches.open(`wayword ${FOLDER} ${edition.name}`);
  const address = new URL(edition.blob, FOLDER);
  if (!(await cache.match(address))) await cache.put(address, new Response(blob));
}

async function start() {
  /** @type {Edition} */
  const edition = await (await get("edition.json", { cache: "no-cache" })).json();
  const blob = await download(edition);
  const engine = await Engine.open(blob, { maxWork: 0, maxMemory: 0 }, packaged());
  // Without HTTPS or room there is no cache, which the page hears of from the service worker.
  await keep(edition, blob).catch(() => {});
  return engine;
}

/** @type {Promise<Engine> | undefined} The next question tries again after a failure. */
let starting;

self.onmessage = async (/** @type {MessageEvent<Question>} */ { data: { path, pairs } }) => {
  try {
    const engine = await (starting ??= start()).catch((/** @type {Error} */ error) => {
      starting = undefined;
      throw new Error(`The map did not load: ${error.message}.`);
    });
    tell({ bytes: engine.request(path, pairs).slice() });
  } catch (error) {
    tell({ failure: error instanceof Error ? error.message : String(error) });
  }
};
