// Fetches the tiles that a view shows, and keeps the latest as flat arrays of projected points.

import { readTile } from "./vector.js";
import { project, toWorld } from "./view.js";

/** @import { About } from "./server.js" */
/** @import { Pair, View } from "./view.js" */

/**
 * @typedef {object} Strokes All those of one kind in one tile.
 * @property {string} kind A street's class, `edge`, or another layer's name with a colon and its class.
 * @property {string[]} names
 * @property {Float64Array} points x and y in turn.
 * @property {Uint32Array} starts Where each begins in `points`, and where the last ends.
 * @property {Float64Array} boxes The left, top, right and bottom of each.
 */
/** @typedef {{ kind: string, name: string, point: Pair }} Spot */
/** @typedef {{ kind: string, name: string, rings: number[][] }} Area Its outline, and then its holes. */
/** @typedef {{ strokes: Strokes[], spots: Spot[], towns: Spot[], areas: Area[] }} Tile */
/** @typedef {Tile & { isSparse: boolean, hasStreets: boolean }} Drawing */

/** A tile is shown at this many pixels at most. */
const PIXELS = 512;
/** It has everything, to about a tenth of a metre. */
const MOST_ZOOM = 16;
const KEPT = 400;

/** @type {(kind: string, features: { name: string, points: number[] }[]) => Strokes} */
function strokesOf(kind, features) {
  const starts = new Uint32Array(features.length + 1);
  const boxes = new Float64Array(4 * features.length);
  features.forEach(({ points }, stroke) => {
    const xs = points.filter((_, at) => at % 2 === 0);
    const ys = points.filter((_, at) => at % 2 === 1);
    const least = (/** @type {number[]} */ all) => all.reduce((a, b) => Math.min(a, b));
    const most = (/** @type {number[]} */ all) => all.reduce((a, b) => Math.max(a, b));
    boxes.set([least(xs), least(ys), most(xs), most(ys)], 4 * stroke);
    starts[stroke + 1] = starts[stroke] + points.length;
  });
  const names = features.map(({ name }) => name);
  return { kind, names, points: Float64Array.from(features.flatMap(({ points }) => points)), starts, boxes };
}

/** @type {(tile: string) => Promise<ArrayBuffer>} This runs in the painter, and only the page knows who answers. */
function askThePage(tile) {
  const { port1: ours, port2: theirs } = new MessageChannel();
  self.postMessage({ tile }, { transfer: [theirs] });
  return new Promise((resolve, reject) => {
    ours.onmessage = ({ data }) => {
      ours.close();
      if (data instanceof ArrayBuffer) resolve(data);
      else reject(data);
    };
  });
}

/** @type {(zoom: number, corner: Pair) => Promise<Tile>} */
async function fetchTile(zoom, corner) {
  const bytes = await askThePage([zoom, ...corner].join("/"));
  /** @type {Map<string, { name: string, points: number[] }[]>} */
  const lines = new Map();
  /** @type {Omit<Tile, "strokes">} */
  const { spots, towns, areas } = { spots: [], towns: [], areas: [] };
  for (const { layer, properties, isArea, parts } of readTile(bytes)) {
    const rings = parts.map((shares) => shares.map((share, at) => (360 * (corner[at % 2] + share)) / 2 ** zoom - 180));
    const [points, name] = [rings[0], properties.name ?? ""];
    const kind =
      ["lines", "water", "rail"].includes(layer) && !isArea ? `${layer}:${properties.class}` : properties.class;
    if (isArea) areas.push({ kind, name, rings });
    else if (points.length === 2)
      (layer === "places" ? towns : spots).push({ kind, name, point: [points[0], points[1]] });
    else if (lines.has(kind)) lines.get(kind)?.push({ name, points });
    else lines.set(kind, [{ name, points }]);
  }
  return { strokes: [...lines].map(([kind, features]) => strokesOf(kind, features)), spots, towns, areas };
}

/** Those of one edition of the blob. */
export class Tiles {
  #about;
  /** @type {Map<string, Promise<Tile>>} The latest last. */
  #kept = new Map();

  /** @param {Pick<About, "bounds" | "isSparse" | "hasStreets">} about */
  constructor(about) {
    this.#about = about;
  }

  /**
   * A tile that does not come is blank, and is asked for again with the next picture.
   * @param {number} zoom
   * @param {Pair} corner
   */
  #tile(zoom, corner) {
    const key = [zoom, ...corner].join("/");
    const blank = () => {
      this.#kept.delete(key);
      return { strokes: [], spots: [], towns: [], areas: [] };
    };
    const tile = this.#kept.get(key) ?? fetchTile(zoom, corner).catch(blank);
    this.#kept.delete(key);
    this.#kept.set(key, tile);
    return tile;
  }

  /**
   * @param {View} view
   * @returns {Promise<Drawing>}
   */
  async drawing(view) {
    const { bounds, isSparse, hasStreets } = this.#about;
    const zoom = Math.max(0, Math.min(MOST_ZOOM, Math.ceil(Math.log2((360 * view.scale) / PIXELS))));
    const number = (/** @type {number} */ degrees) => Math.floor((degrees / 360 + 0.5) * 2 ** zoom);
    const wanted = [];
    if (bounds) {
      const [south, west, north, east] = bounds;
      // The sea and the woods go on beyond the outermost junction.
      const beyond = 2 * Math.max(east - west, north - south);
      const first = project([west, north]).map((own) => Math.max(number(own - beyond) - 2, 0));
      const last = project([east, south]).map((own) => Math.min(number(own + beyond) + 2, 2 ** zoom - 1));
      const [left, top] = toWorld(view, [0, 0]).map((own, axis) => Math.max(number(own), first[axis]));
      const corner = toWorld(view, [view.width, view.height]);
      const [right, bottom] = corner.map((own, axis) => Math.min(number(own), last[axis]));
      for (let x = left; x <= right; x++) for (let y = top; y <= bottom; y++) wanted.push(this.#tile(zoom, [x, y]));
    }
    for (const key of [...this.#kept.keys()].slice(0, -Math.max(KEPT, wanted.length))) this.#kept.delete(key);
    const tiles = await Promise.all(wanted);
    const [strokes, areas] = [tiles.flatMap((tile) => tile.strokes), tiles.flatMap((tile) => tile.areas)];
    const [spots, towns] = [tiles.flatMap((tile) => tile.spots), tiles.flatMap((tile) => tile.towns)];
    return { strokes, areas, spots, towns, isSparse, hasStreets };
  }
}
