// One instance of the WebAssembly module with its blob. `src/lib.rs` is the other side of these calls.

import { WaywordError } from "./error.js";

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} argument
 * @property {() => number} output
 * @property {() => number} output_length
 * @property {(maxWork: number, maxMemory: number) => number} open
 * @property {() => number} apply_patch
 * @property {() => number} set_live
 * @property {(unixSeconds: number, utcOffset: number) => number} request
 */
/** @typedef {string | Uint8Array} Argument */
/** @typedef {{ maxWork: number, maxMemory: number }} Caps 0 is the server's usual one. */

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** @type {(bytes: Uint8Array) => any} */
export const parse = (bytes) => JSON.parse(decoder.decode(bytes));

export class Instance {
  /** Only a blob with a timetable has one. */
  hasZone = false;
  #exports;
  /** Where the blob lies in its memory. */
  #blob = { start: 0, length: 0 };

  /** @param {WebAssembly.Instance} instance */
  constructor(instance) {
    this.#exports = /** @type {Exports} */ (instance.exports);
  }

  /** Nothing writes to it, so it is whole after a trap too. */
  get blob() {
    return this.#view(this.#blob.start, this.#blob.length);
  }

  /** @type {(blob: Uint8Array, caps: Caps) => void} */
  open(blob, { maxWork, maxMemory }) {
    this.#blob = { start: this.#pass(blob), length: blob.length };
    this.hasZone = parse(this.#outcome(this.#exports.open(maxWork, maxMemory)));
  }

  /** @type {(blob: Uint8Array, patch: Uint8Array) => Uint8Array} Valid until the next call. */
  applyPatch(blob, patch) {
    this.#pass(blob);
    this.#pass(patch);
    return this.#outcome(this.#exports.apply_patch());
  }

  /** @type {(feedsAndBytes: Argument[]) => Uint8Array} */
  setLive(feedsAndBytes) {
    for (const argument of feedsAndBytes) this.#pass(argument);
    return this.#outcome(this.#exports.set_live());
  }

  /** @type {(path: string, pairs: string[][], body: string) => Uint8Array} Valid until the next call. */
  request(path, pairs, body) {
    for (const argument of [path, body, ...pairs.flat()]) this.#pass(argument);
    const now = new Date();
    return this.#outcome(this.#exports.request(now.getTime() / 1000, -60 * now.getTimezoneOffset()));
  }

  /**
   * An address over 2 GiB comes as a negative number.
   * @param {number} start
   * @param {number} length
   */
  #view(start, length) {
    return new Uint8Array(this.#exports.memory.buffer, start >>> 0, length >>> 0);
  }

  /** @param {Argument} argument */
  #pass(argument) {
    const bytes = typeof argument === "string" ? encoder.encode(argument) : argument;
    const start = this.#exports.argument(bytes.length);
    this.#view(start, bytes.length).set(bytes);
    return start;
  }

  /** @param {number} isAnswer */
  #outcome(isAnswer) {
    const bytes = this.#view(this.#exports.output(), this.#exports.output_length());
    if (!isAnswer) throw new WaywordError(parse(bytes));
    return bytes;
  }
}
