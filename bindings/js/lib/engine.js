// Answers the server's paths from a blob, and outlives a trap.
//
// A panic cannot unwind in WebAssembly, so it leaves the instance's heap and stack in any state. The next call gets a new
// instance, with the blob and the live data of the old one.

import { WaywordError } from "./error.js";
import { Instance, parse } from "./instance.js";
import { load } from "./module.js";

/** @import { Argument, Caps } from "./instance.js" */
/** @import { Source } from "./module.js" */

/** The most that one allocation can hold in 32 bits. */
const MAX_BLOB_BYTES = 2 ** 31 - 16;
const TRAPPED = "the search failed; the blob may be damaged, so check it with `wayword verify`, or memory has run out";

/** @type {(error: unknown) => string} */
function whyNotOpen(error) {
  if (error instanceof WaywordError) return error.message;
  return "the blob is damaged, or there is no memory for it; check it with `wayword verify`, or build a part with --bbox";
}

export class Engine {
  #module;
  #caps;
  #instance;
  #hasTrapped = false;
  /** @type {Argument[]} */
  #live = [];

  /**
   * @param {WebAssembly.Module} module
   * @param {Caps} caps
   * @param {Instance} instance
   */
  constructor(module, caps, instance) {
    this.#module = module;
    this.#caps = caps;
    this.#instance = instance;
    this.hasZone = instance.hasZone;
  }

  /**
   * @param {Uint8Array} blob
   * @param {Caps} caps
   * @param {Source} wasm
   */
  static async open(blob, caps, wasm) {
    if (blob.length > MAX_BLOB_BYTES) {
      const message = "the blob has over 2 GiB, which WebAssembly cannot hold; build a part of it with --bbox";
      throw new WaywordError({ code: "too_big", message });
    }
    const module = await load(wasm);
    const instance = new Instance(await WebAssembly.instantiate(module));
    try {
      instance.open(blob, caps);
    } catch (error) {
      throw new WaywordError({ code: "bad_blob", message: whyNotOpen(error) });
    }
    return new Engine(module, caps, instance);
  }

  /** @type {(path: string, pairs: string[][], body?: string) => Uint8Array} Valid until the next call. */
  request(path, pairs, body = "") {
    return this.#guarded((instance) => instance.request(path, pairs, body));
  }

  /** @param {Argument[]} feedsAndBytes They are kept. */
  setLive(feedsAndBytes) {
    const summary = parse(this.#guarded((instance) => instance.setLive(feedsAndBytes)));
    this.#live = feedsAndBytes;
    return summary;
  }

  /** @param {(instance: Instance) => Uint8Array} call */
  #guarded(call) {
    try {
      if (this.#hasTrapped) this.#restart();
      return call(this.#instance);
    } catch (error) {
      if (error instanceof WaywordError) throw error;
      // Engines differ in what they throw when their own stack overflows, so anything else counts as a trap.
      this.#hasTrapped = true;
      throw Object.assign(new WaywordError({ code: "internal", message: TRAPPED }), { cause: error });
    }
  }

  #restart() {
    const fresh = new Instance(new WebAssembly.Instance(this.#module));
    fresh.open(this.#instance.blob, this.#caps);
    if (this.#live.length) fresh.setLive(this.#live);
    this.#instance = fresh;
    this.#hasTrapped = false;
  }
}
