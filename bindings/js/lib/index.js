// The package's API. `index.d.ts` documents it.

import { bytes, cap, json, pairs } from "./arguments.js";
import { Engine } from "./engine.js";
import { WaywordError } from "./error.js";
import { Instance, parse } from "./instance.js";
import { load, packaged } from "./module.js";

export { WaywordError };

/** @import * as api from "./index.d.ts" */

/** WebAssembly has 4 GiB in all, and a search's arrays grow by doubling. */
const MAX_MEMORY_MIB = 2048;

/** @type {(source: api.LiveSource, position: number) => [string, Uint8Array]} A copy, since it is kept. */
function feedAndBytes(source, position) {
  const isNamed = typeof source === "object" && source !== null && "bytes" in source;
  const content = bytes(`source ${position + 1}`, isNamed ? source.bytes : source);
  return [isNamed ? String(source.feed ?? "") : "", content.slice()];
}

/** @type {typeof api.open} */
export async function open(blob, { maxWork, maxMemory, wasm, ...others } = {}) {
  // Earlier releases needed `live`.
  const unknown = Object.keys(others).find((name) => name !== "live");
  if (unknown) throw new TypeError(`${unknown} is not an option; use maxWork, maxMemory or wasm`);
  const caps = {
    maxWork: cap("maxWork", maxWork, Number.MAX_SAFE_INTEGER),
    maxMemory: cap("maxMemory", maxMemory, MAX_MEMORY_MIB),
  };
  const engine = await Engine.open(bytes("the blob", blob), caps, wasm ?? packaged());
  const { hasZone } = engine;
  const post = (/** @type {string} */ path, /** @type {object} */ body) =>
    parse(engine.request(path, [], json(body, hasZone)));
  const get = (/** @type {string} */ path) => (/** @type {object} */ parameters) =>
    parse(engine.request(path, pairs(parameters, hasZone)));
  const route = (/** @type {{ format?: string }} */ parameters) =>
    parameters?.format === "gpx"
      ? new TextDecoder().decode(engine.request("/v1/route", pairs(parameters, hasZone)))
      : get("/v1/route")(parameters);
  return {
    route: /** @type {api.Atlas["route"]} */ (route),
    plan: get("/v1/plan"),
    departures: get("/v1/departures"),
    trip: get("/v1/trip"),
    matrix: (body) => post("/v1/matrix", body),
    access: (body) => post("/v1/access", body),
    reach: get("/v1/reach"),
    find: get("/v1/find"),
    osrm: (service, profile, request) =>
      parse(engine.request(`/${service}/v1/${profile}`, [], JSON.stringify(request))),
    setLive: (...sources) => engine.setLive(sources.flatMap(feedAndBytes)),
  };
}

/** @type {typeof api.applyPatch} */
export async function applyPatch(blob, patch, { wasm } = {}) {
  const oldBytes = bytes("the blob", blob);
  const patchBytes = bytes("the patch", patch);
  const instance = new Instance(await WebAssembly.instantiate(await load(wasm ?? packaged())));
  try {
    return instance.applyPatch(oldBytes, patchBytes).slice();
  } catch (error) {
    if (error instanceof WaywordError) throw new WaywordError({ code: "bad_patch", message: error.message });
    throw new WaywordError({ code: "too_big", message: "there is no memory for both blobs; fetch the new one whole" });
  }
}
