// What part of the world shows. The world is Mercator's, in degrees of longitude, with y running south.

/** @typedef {[number, number]} Pair */
/** @typedef {{ x: number, y: number, scale: number, width: number, height: number }} View Its centre, and pixels. */

const RADIANS = Math.PI / 180;
const METERS_PER_DEGREE = 111195;
const [LEAST_SCALE, MOST_SCALE] = [1, 600000];

/** @type {(position: Pair) => Pair} From `[lon, lat]`. */
export const project = ([lon, lat]) => [
  lon,
  -Math.asinh(Math.tan(Math.max(-85, Math.min(85, lat)) * RADIANS)) / RADIANS,
];

/** @type {(point: Pair) => Pair} */
export const unproject = ([x, y]) => [x, Math.atan(Math.sinh(-y * RADIANS)) / RADIANS];

/** @type {(view: View, point: Pair) => Pair} */
export const toScreen = (view, [x, y]) => [
  (x - view.x) * view.scale + view.width / 2,
  (y - view.y) * view.scale + view.height / 2,
];

/** @type {(view: View, pixel: Pair) => Pair} */
export const toWorld = (view, [left, top]) => [
  view.x + (left - view.width / 2) / view.scale,
  view.y + (top - view.height / 2) / view.scale,
];

/** @type {(view: View) => number} */
export const metersPerPixel = (view) => METERS_PER_DEGREE / Math.cosh(view.y * RADIANS) / view.scale;

/** @type {(view: View, pixel: Pair, margin: number) => boolean} */
export const isInside = (view, [left, top], margin) =>
  left >= margin && top >= margin && left <= view.width - margin && top <= view.height - margin;

/**
 * Zooms by a factor, and brings what was under one pixel under another.
 * @param {View} view
 * @param {Pair} from
 * @param {Pair} to
 * @param {number} factor
 * @returns {View}
 */
export function moved(view, from, to, factor) {
  const zoomed = { ...view, scale: Math.max(LEAST_SCALE, Math.min(MOST_SCALE, view.scale * factor)) };
  const [held, under] = [toWorld(view, from), toWorld(zoomed, to)];
  return { ...zoomed, x: view.x + held[0] - under[0], y: view.y + held[1] - under[1] };
}

/**
 * @param {View} view
 * @param {Pair[]} points At least one.
 * @param {Pair} margins The pixels to leave free at each side, and at the top and the bottom.
 * @param {number} mostScale
 * @returns {View}
 */
export function fitted(view, points, margins, mostScale) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  const [width, height] = [view.width, view.height].map((pixels, axis) =>
    Math.max(pixels - 2 * margins[axis], pixels / 2, 1),
  );
  const scale = Math.min(width / (right - left), height / (bottom - top));
  const centre = { x: (left + right) / 2, y: (top + bottom) / 2 };
  return { ...view, ...centre, scale: Math.max(LEAST_SCALE, Math.min(mostScale, scale)) };
}
