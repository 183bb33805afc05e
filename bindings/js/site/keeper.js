// The service worker. It keeps every file of one edition, so that the page needs no network after its first visit.

/** @type {import("./edition.js").Edition} */
const EDITION = JSON.parse("WRITTEN_BY_WAYWORD_PAGE");
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
/** Several pages may share an origin. `planner.js` names a cache in the same way. */
const PREFIX = `wayword ${worker.registration.scope} `;
const CACHE = PREFIX + EDITION.name;

/** @type {Promise<void> | undefined} */
let refilling;

/** @param {string} name */
async function download(name) {
  if (name === "edition.json") return new Response(JSON.stringify(EDITION));
  const response = await fetch(name, { cache: "reload", integrity: EDITION.integrity[name] });
  if (!response.ok) throw new Error(`${name} answered ${response.status}`);
  // A browser refuses to navigate to a kept response that was redirected, as `index.html` often is.
  return response.redirected ? new Response(response.body, response) : response;
}

/** @type {(cache: Cache, name: string) => Promise<boolean>} Takes a file from any edition that has it. */
async function carryOver(cache, name) {
  if (await cache.match(name)) return true;
  const earlier = await caches.match(name);
  if (earlier) await cache.put(name, earlier);
  return Boolean(earlier);
}

/** @param {Cache} cache The blob before and a patch will do, since `planner.js` applies that. */
async function keepBlob(cache) {
  const { blob, patch } = EDITION;
  if (await carryOver(cache, blob)) return;
  if (patch && (await carryOver(cache, patch.base))) {
    const changes = await download(patch.name).catch(() => undefined);
    if (changes) return cache.put(patch.name, changes);
    await cache.delete(patch.base);
  }
  await cache.put(blob, await download(blob));
}

/** If any file fails, the edition before stays in use. */
async function keepAll() {
  const cache = await caches.open(CACHE);
  const others = EDITION.files.filter((name) => name !== EDITION.blob);
  await Promise.all([keepBlob(cache), ...others.map(async (name) => cache.put(name, await download(name)))]);
}

async function dropEarlierEditions() {
  const earlier = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(earlier.map((name) => caches.delete(name)));
}

/** @param {Request} request */
async function answer(request) {
  // The page's address holds its query.
  const name = request.url.replace(/[?#].*/, "").replace(worker.registration.scope, "") || "index.html";
  if (!EDITION.files.includes(name)) return fetch(request);
  const kept = await caches.match(name, { cacheName: CACHE, ignoreVary: true });
  if (kept) return kept;
  // Another page of the origin may have emptied the caches.
  await (refilling ??= keepAll().finally(() => (refilling = undefined))).catch(() => {});
  return (await caches.match(name, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(keepAll().then(() => worker.skipWaiting())));
worker.addEventListener("activate", (event) => event.waitUntil(dropEarlierEditions()));
worker.addEventListener("fetch", (event) => event.request.method === "GET" && event.respondWith(answer(event.request)));
