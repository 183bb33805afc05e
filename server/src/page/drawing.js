// Reads the map that `drawing/mod.rs` writes into flat arrays of projected points.

import { project } from "./view.js";

/** @import { Pair } from "./view.js" */

/**
 * @typedef {object} Strokes All those of one kind.
 * @property {string} kind
 * @property {string[]} names
 * @property {Float64Array} points x and y in turn.
 * @property {Uint32Array} starts Where each begins in `points`, and where the last ends.
 * @property {Float64Array} boxes The left, top, right and bottom of each.
 */
/** @typedef {{ kinds: string[], name: string, point: Pair }} Spot */
/** @typedef {{ strokes: Strokes[], spots: Spot[] }} Drawing */

class Reader {
  #bytes;
  #at = 0;
  #lon = 0;
  #lat = 0;
  #decoder = new TextDecoder();

  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    this.#bytes = new Uint8Array(buffer);
  }

  number() {
    let [zigzag, weight, byte] = [0, 1, 128];
    for (; byte >= 128; weight *= 128) {
      byte = this.#bytes[this.#at++];
      zigzag += (byte & 127) * weight;
    }
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  text() {
    const length = this.number();
    return length ? this.#decoder.decode(this.#bytes.subarray(this.#at, (this.#at += length))) : "";
  }

  point() {
    return project([(this.#lon += this.number()) / 1e6, (this.#lat += this.number()) / 1e6]);
  }

  /**
   * @template T
   * @param {() => T} item
   */
  list(item) {
    return Array.from({ length: this.number() }, item);
  }
}

/**
 * @param {Reader} reader
 * @returns {Strokes}
 */
function readStrokes(reader) {
  const [kind, count] = [reader.text(), reader.number()];
  const [starts, boxes] = [new Uint32Array(count + 1), new Float64Array(4 * count)];
  const names = [];
  const points = [];
  for (let stroke = 0; stroke < count; stroke++) {
    names.push(reader.text());
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of reader.list(() => reader.point())) {
      points.push(x, y);
      [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
    }
    boxes.set([left, top, right, bottom], 4 * stroke);
    starts[stroke + 1] = points.length;
  }
  return { kind, names, points: Float64Array.from(points), starts, boxes };
}

/**
 * @param {ArrayBuffer} buffer
 * @returns {Drawing}
 */
export function readDrawing(buffer) {
  const reader = new Reader(buffer);
  const spot = () => ({ kinds: reader.list(() => reader.text()), name: reader.text(), point: reader.point() });
  reader.number(); // See `isWhole`.
  return { strokes: reader.list(() => readStrokes(reader)), spots: reader.list(spot) };
}

/** @param {ArrayBuffer} buffer */
export function readDots(buffer) {
  const reader = new Reader(buffer);
  return reader.list(() => reader.point());
}

/** @type {(buffer: ArrayBuffer) => boolean} Whether a drawing holds all of its blob. */
export const isWhole = (buffer) => new Reader(buffer).number() === 1;

/** @type {(buffer: ArrayBuffer) => number} */
export const countDots = (buffer) => new Reader(buffer).number();
