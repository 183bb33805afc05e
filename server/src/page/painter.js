// The worker that paints everything under the route, so that no gesture waits for it.

import { needed } from "./dom.js";
import { readDots } from "./dots.js";
import { Labels } from "./labels.js";
import { PAPER, SEARCHED, bandColour } from "./palette.js";
import { nameRoute } from "./route.js";
import { drawAreas, drawSceneryLines, nameNature, nameTowns } from "./scenery.js";
import { drawLines, drawNames, drawStreets } from "./streets.js";
import { Tiles } from "./tiles.js";
import { metersPerPixel, project, toScreen } from "./view.js";

/** @import { Trip } from "./route.js" */
/** @import { About } from "./server.js" */
/** @import { Drawing } from "./tiles.js" */
/** @import { Pair, View } from "./view.js" */

/**
 * @typedef {object} Content Each part that is given replaces the one before.
 * @property {About} [about]
 * @property {ArrayBuffer | null} [searched]
 * @property {Pair[][][]} [isochrones] The rings of each, the widest first.
 * @property {boolean} [showsLines] Whether the lines and their stops matter.
 * @property {Trip} [trip] What lies over the picture, which its names must avoid.
 */

const canvas = new OffscreenCanvas(1, 1);
const context = needed(canvas.getContext("2d", { alpha: false }));
let tiles = new Tiles({ bounds: null, isSparse: true, hasStreets: false });
/** @type {Pair[]} */
let searched = [];
/** @type {Pair[][][]} */
let isochrones = [];
/** @type {Trip} */
let trip = { traces: [], pins: [] };
let showsLines = false;

/**
 * Cuts each corner by half of the shortest side, which turns the stairs of the isochrone's grid into slopes.
 * @param {Pair[][]} rings
 * @returns {Pair[][]}
 */
function bevelled(rings) {
  const sides = rings.map((ring) => ring.slice(1).map(([x, y], at) => [...ring[at], x - ring[at][0], y - ring[at][1]]));
  const cut = sides.flat().reduce((least, [, , dx, dy]) => Math.min(least, Math.hypot(dx, dy) || least), Infinity) / 2;
  return sides.map((ring) =>
    ring.flatMap(([x, y, dx, dy]) => {
      const share = cut / (Math.hypot(dx, dy) || 1);
      return [share, 1 - share].map((along) => /** @type {Pair} */ ([x + along * dx, y + along * dy]));
    }),
  );
}

/** @param {View} view */
function drawIsochrones(view) {
  const outlines = isochrones.map((rings) => {
    const path = new Path2D();
    for (const ring of rings) {
      path.moveTo(...toScreen(view, ring[ring.length - 1]));
      for (const point of ring) path.lineTo(...toScreen(view, point));
    }
    return path;
  });
  outlines.forEach((outline, rank) => {
    // Each band leaves out the next, so that it keeps the colour of the legend.
    const [band, colour] = [new Path2D(outline), bandColour(rank, outlines.length)];
    band.addPath(outlines[rank + 1] ?? new Path2D());
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 1, globalAlpha: 0.26 });
    context.fill(band, "evenodd");
    context.globalAlpha = 0.55;
    context.stroke(outline);
  });
}

/** @param {View} view */
function drawSearched(view) {
  const size = searched.length < 3000 ? 5 : Math.max(1.5, Math.min(5, 25 / metersPerPixel(view)));
  Object.assign(context, { fillStyle: SEARCHED, globalAlpha: size < 5 ? 0.4 : 0.7 });
  for (const point of searched) {
    const [x, y] = toScreen(view, point);
    context.fillRect(x - size / 2, y - size / 2, size, size);
  }
}

/**
 * @param {View} view
 * @param {number} density Device pixels for one of the view's.
 * @param {Drawing} drawing
 */
function paint(view, density, drawing) {
  [canvas.width, canvas.height] = [Math.round(view.width * density), Math.round(view.height * density)];
  context.scale(density, density);
  context.fillStyle = PAPER;
  context.fillRect(0, 0, view.width + 1, view.height + 1);
  drawAreas(context, view, drawing);
  drawSceneryLines(context, view, drawing, "water");
  drawStreets(context, view, drawing);
  drawSceneryLines(context, view, drawing, "rail");
  // They would compete with a route.
  if ((showsLines && !trip.traces.length) || !drawing.hasStreets) drawLines(context, view, drawing);
  drawIsochrones(view);
  drawSearched(view);
  context.globalAlpha = 1;
  const labels = new Labels(context);
  nameRoute(labels, view, trip);
  nameTowns(labels, view, drawing);
  nameNature(labels, view, drawing);
  const stops = drawNames(context, view, drawing, labels, showsLines);
  return { picture: canvas.transferToImageBitmap(), stops };
}

self.onmessage = async (/** @type {MessageEvent<Content & { view?: View, density: number }>} */ { data }) => {
  if (data.about) tiles = new Tiles(data.about);
  if (data.searched !== undefined) searched = data.searched ? readDots(data.searched) : [];
  if (data.isochrones) isochrones = data.isochrones.map((rings) => bevelled(rings.map((ring) => ring.map(project))));
  if (data.trip) trip = data.trip;
  showsLines = data.showsLines ?? showsLines;
  if (!data.view) return;
  try {
    const { picture, stops } = paint(data.view, data.density, await tiles.drawing(data.view));
    self.postMessage({ picture, stops, view: data.view }, { transfer: [picture] });
  } catch (error) {
    // The page would not hear of a rejected promise.
    reportError(error);
  }
};
