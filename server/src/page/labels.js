// Writes names on the map, each only where it covers no earlier one.

import { FONT, PAPER } from "./palette.js";

/** @import { Pair } from "./view.js" */
/** @typedef {CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D} Context */

const CELL = 5;
/** How far apart a name must be from its twin, in pixels. */
const REPEAT = 320;
/** How far a street may stray from under its name, in pixels. */
const STRAY = 3;
// prettier-ignore
const AROUND = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];

/** @type {(x: number, y: number) => number} */
const cellOf = (x, y) => Math.floor(x / CELL) * 65536 + Math.floor(y / CELL);

export class Labels {
  #context;
  /** @type {Set<number>} */
  #taken = new Set();
  /** @type {Map<string, Pair[]>} */
  #written = new Map();

  /** @param {Context} context */
  constructor(context) {
    this.#context = context;
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  }

  /**
   * The style of the names that follow.
   * @param {string} font
   * @param {string} colour
   */
  use(font, colour, halo = PAPER) {
    Object.assign(this.#context, { font: `${font} ${FONT}`, fillStyle: colour, strokeStyle: halo, lineWidth: 3.5 });
  }

  /**
   * Keeps names out of a square.
   * @param {Pair} centre
   * @param {number} radius
   */
  avoid([x, y], radius) {
    for (let dx = -radius; dx <= radius; dx += 4) {
      for (let dy = -radius; dy <= radius; dy += 4) this.#taken.add(cellOf(x + dx, y + dy));
    }
  }

  /**
   * Tries all around a point, at each distance in turn.
   * @param {string} name
   * @param {Pair} pixel
   * @param {number[]} gaps
   */
  beside(name, [x, y], gaps) {
    if (!name || this.#repeats(name, [x, y])) return;
    const width = this.#context.measureText(name).width;
    for (const gap of gaps) {
      for (const [right, down] of AROUND) {
        const aside = width / 2 + gap - (down ? 8 : 2);
        if (this.#write(name, [x + right * aside, y + down * gap], 0, width)) return;
      }
    }
  }

  /** @type {(name: string, pixel: Pair) => void} Right on a point, or else just above or below it. */
  over(name, [x, y]) {
    if (this.#repeats(name, [x, y])) return;
    const width = this.#context.measureText(name).width;
    [0, -16, 16].some((down) => this.#write(name, [x, y + down], 0, width));
  }

  /**
   * Tries each straight stretch of a line that is long enough.
   * @param {string} name
   * @param {Pair[]} line
   */
  along(name, line) {
    const width = this.#context.measureText(name).width;
    for (let first = 0, last = 1; last < line.length; last++) {
      const [[x, y], [endX, endY]] = [line[first], line[last]];
      const [dx, dy] = [endX - x, endY - y];
      const length = Math.hypot(dx, dy);
      if (length < width + 16) continue;
      const isStraight = line
        .slice(first, last)
        .every(([a, b]) => Math.abs((a - x) * dy - (b - y) * dx) < STRAY * length);
      const middle = /** @type {Pair} */ ([x + dx / 2, y + dy / 2]);
      if (isStraight && !this.#repeats(name, middle)) this.#write(name, middle, Math.atan(dy / dx), width);
      first++;
    }
  }

  /** @type {(name: string, pixel: Pair) => boolean} */
  #repeats = (name, [x, y]) => (this.#written.get(name) ?? []).some(([a, b]) => Math.hypot(a - x, b - y) < REPEAT);

  /**
   * @param {string} name
   * @param {Pair} centre
   * @param {number} angle
   * @param {number} width
   */
  #write(name, [x, y], angle, width) {
    const [cos, sin, context] = [Math.cos(angle), Math.sin(angle), this.#context];
    const cells = [];
    for (let along = -width / 2 - 2; along < width / 2 + CELL; along += CELL - 1) {
      for (const up of [-6, -2, 2, 6]) cells.push(cellOf(x + along * cos - up * sin, y + along * sin + up * cos));
    }
    if (cells.some((cell) => this.#taken.has(cell))) return false;
    cells.forEach((cell) => this.#taken.add(cell));
    this.#written.set(name, [...(this.#written.get(name) ?? []), [x, y]]);
    context.save();
    context.transform(cos, sin, -sin, cos, x, y);
    context.strokeText(name, 0, 0);
    context.fillText(name, 0, 0);
    context.restore();
    return true;
  }
}
