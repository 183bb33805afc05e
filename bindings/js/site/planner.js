// The worker that holds the blob and stands in for the server, so that no gesture waits for a search.

import { Engine } from "../lib/engine.js";
import { WaywordError, applyPatch } from "../lib/index.js";
import { packaged } from "../lib/module.js";
import { Download } from "./download.js";

/** @import { Edition } from "./edition.js" */
/** @typedef {{ path: string, pairs: string[][] }} Question */
/** @typedef {{ loaded: number, total: number } | { bytes: Uint8Array<ArrayBuffer> } | { refusal: string } | { failure: string }} News */

const FOLDER = new URL("..", import.meta.url);
const EDITION_MILLIS = 15_000;

/** @type {(news: News) => void} */
const tell = (news) => self.postMessage(news, { transfer: "bytes" in news ? [news.bytes.buffer] : [] });

/** @type {(name: string) => URL} */
const addressOf = (name) => new URL(name, FOLDER);

/** @type {{ name: string, module: Download, blob: Download } | undefined} They outlive a failure, so that nothing comes twice. */
let downloads;

/** @type {(cache: Cache, name: string) => Promise<Uint8Array<ArrayBuffer> | undefined>} */
async function kept(cache, name) {
  const response = await cache.match(addressOf(name));
  return response && new Uint8Array(await response.arrayBuffer());
}

/**
 * The blob from the cache, where the service worker may have left only the one before and a patch.
 * @type {(edition: Edition, cache: Cache, wasm: WebAssembly.Module) => Promise<Uint8Array | undefined>}
 */
async function savedBlob({ blob, patch }, cache, wasm) {
  const whole = await kept(cache, blob);
  if (whole || !patch) return whole;
  const [base, changes] = [await kept(cache, patch.base), await kept(cache, patch.name)];
  return base && changes && applyPatch(base, changes, { wasm });
}

/** @type {(edition: Edition, cache: Cache, blob: Uint8Array) => Promise<void>} The service worker then need not download it. */
async function keep({ blob: name, patch }, cache, blob) {
  if (await cache.match(addressOf(name))) return;
  await cache.put(addressOf(name), new Response(/** @type {Uint8Array<ArrayBuffer>} */ (blob)));
  for (const spent of patch ? [patch.base, patch.name] : []) await cache.delete(addressOf(spent));
}

async function start() {
  const listing = await fetch(addressOf("edition.json"), {
    cache: "no-cache",
    signal: AbortSignal.timeout(EDITION_MILLIS),
  });
  if (!listing.ok) throw new Error(`edition.json answered ${listing.status}`);
  /** @type {Edition} */
  const edition = await listing.json();
  const { name, moduleBytes, blobBytes } = edition;
  if (downloads?.name !== name)
    downloads = {
      name,
      module: new Download(packaged(), moduleBytes),
      blob: new Download(addressOf(edition.blob), blobBytes),
    };
  const { module, blob: download } = downloads;
  const report = () => tell({ loaded: module.loaded + download.loaded, total: moduleBytes + blobBytes });
  report();
  // The module comes first, since the blob is of no use without it.
  const wasm = await WebAssembly.compile(await module.finish(report));
  // Without HTTPS or room there is no cache, which the page hears of from the service worker.
  const cache = await self.caches?.open(`wayword ${FOLDER} ${name}`).catch(() => undefined);
  const saved = cache && (await savedBlob(edition, cache, wasm).catch(() => undefined));
  const blob = saved ?? (await download.finish(report));
  const engine = await Engine.open(blob, { maxWork: 0, maxMemory: 0 }, wasm);
  if (cache) await keep(edition, cache, blob).catch(() => {});
  downloads = undefined;
  return engine;
}

/** @type {Promise<Engine> | undefined} The next question tries again after a failure. */
let starting;

self.onmessage = async (/** @type {MessageEvent<Question>} */ { data: { path, pairs } }) => {
  try {
    const engine = await (starting ??= start()).catch((/** @type {Error} */ error) => {
      starting = undefined;
      throw new Error(`The map did not load: ${error.message}. Trying again…`);
    });
    tell({ bytes: engine.request(path, pairs).slice() });
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    tell(error instanceof WaywordError ? { refusal: message } : { failure: message });
  }
};
