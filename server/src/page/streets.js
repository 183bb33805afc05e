// Draws the streets, lines and stops that show in a view, with less detail from farther away.

import { PENS, colourOf, stopsUntil } from "./palette.js";
import { isInside, metersPerPixel, toScreen, toWorld } from "./view.js";

/** @import { Drawing, Strokes } from "./tiles.js" */
/** @import { Context, Labels } from "./labels.js" */
/** @import { View } from "./view.js" */

/** With more of a table's nodes than this in view, they would hide its edges. */
const MOST_NODES = 1500;
/** One long path takes far longer to stroke than its parts. */
const POINTS_A_PATH = 200;

/** @type {(kind: string) => string | undefined} */
const vehicleOf = (kind) => kind.split("ride:")[1];

/**
 * The streets with their pens, from the bottom up.
 * @param {Drawing} drawing
 */
function penned(drawing) {
  const streets = drawing.strokes.filter(({ kind }) => !vehicleOf(kind));
  const penOf = (/** @type {Strokes} */ { kind }) => PENS.find((pen) => pen.kinds.includes(kind)) ?? PENS[0];
  return PENS.flatMap((pen) =>
    streets.filter((strokes) => penOf(strokes) === pen).map((strokes) => ({ pen, strokes })),
  );
}

/**
 * Visits the strokes whose boxes are in view and at least so many pixels across.
 * @param {Strokes} strokes
 * @param {View} view
 * @param {number} pixels
 * @param {(stroke: number) => void} visit
 */
function eachInView({ boxes }, view, pixels, visit) {
  const [[left, top], [right, bottom]] = [toWorld(view, [0, 0]), toWorld(view, [view.width, view.height])];
  for (let at = 0; at < boxes.length; at += 4) {
    if (boxes[at] > right || boxes[at + 1] > bottom || boxes[at + 2] < left || boxes[at + 3] < top) continue;
    if ((boxes[at + 2] - boxes[at] + boxes[at + 3] - boxes[at + 1]) * view.scale >= pixels) visit(at / 4);
  }
}

/**
 * Leaves out each point that is within a pixel or two of the one before.
 * @param {Context} context
 * @param {View} view
 * @param {Strokes} strokes
 * @param {string} colour
 * @param {number} width
 */
function trace(context, view, strokes, colour, width) {
  const [{ points, starts }, [left, top]] = [strokes, toWorld(view, [0, 0])];
  const [lineCap, lineJoin] = width > 2.5 ? ["round", "round"] : ["butt", "bevel"];
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap, lineJoin });
  let count = 0;
  context.beginPath();
  eachInView(strokes, view, 0.5, (stroke) => {
    const [first, last] = [starts[stroke], starts[stroke + 1] - 2];
    for (let at = first, lastX = 0, lastY = 0; at <= last; at += 2) {
      const x = (points[at] - left) * view.scale;
      const y = (points[at + 1] - top) * view.scale;
      if (at === first) context.moveTo(x, y);
      else if (at === last || Math.abs(x - lastX) + Math.abs(y - lastY) > 2.5) context.lineTo(x, y);
      else continue;
      [lastX, lastY, count] = [x, y, count + 1];
    }
    if (count < POINTS_A_PATH) return;
    context.stroke();
    context.beginPath();
    count = 0;
  });
  context.stroke();
}

/** @type {(context: Context, view: View, drawing: Drawing) => void} */
export function drawStrokes(context, view, drawing) {
  const [meters, sparse, streets] = [metersPerPixel(view), drawing.isSparse, penned(drawing)];
  const shown = streets
    .filter(({ pen }) => sparse || meters < pen.until)
    .map(({ pen, strokes }) => {
      const least = sparse ? 2 * pen.pixels + (pen.fill ? 3.5 : 0) : pen.pixels;
      const toScale = Math.min(pen.meters / meters, 1.5 * pen.meters + 2);
      // A line of one pixel is much quicker to draw than one that is a little wider.
      const width = Math.max(toScale < 2 ? 0 : toScale, least);
      return { pen, strokes, width, fill: width >= 3 ? pen.fill : undefined };
    });
  // All edges come before any fill, so that streets run into each other at junctions.
  for (const { pen, strokes, width, fill } of shown)
    trace(context, view, strokes, pen.colour, fill ? width + 1 : width);
  for (const { strokes, width, fill } of shown) if (fill) trace(context, view, strokes, fill, width - 0.6);
  for (const strokes of drawing.strokes) {
    const vehicle = vehicleOf(strokes.kind);
    if (!vehicle || !(sparse || !drawing.hasStreets || meters < 2 * stopsUntil(vehicle))) continue;
    const isMajor = sparse || stopsUntil(vehicle) > 10;
    context.globalAlpha = isMajor ? 0.33 : 0.22;
    trace(context, view, strokes, colourOf(vehicle), isMajor ? 2 : 1);
  }
  context.globalAlpha = 1;
}

/** @type {(context: Context, view: View, drawing: Drawing, labels: Labels) => void} The stops, and all names. */
export function drawNames(context, view, drawing, labels) {
  const [meters, sparse] = [metersPerPixel(view), drawing.isSparse];
  const inView = drawing.spots.filter(({ point }) => isInside(view, toScreen(view, point), 0));
  const spots = inView.map(({ kind, name, point }) => {
    const isAlways = kind === "node" ? inView.length < MOST_NODES : sparse;
    return {
      name,
      kind,
      pixel: toScreen(view, point),
      until: isAlways ? Infinity : kind === "node" ? 0 : stopsUntil(kind),
    };
  });
  const shown = spots.filter(({ until }) => meters < until).sort((a, b) => stopsUntil(b.kind) - stopsUntil(a.kind));
  Object.assign(context, { fillStyle: "#fff", lineWidth: 1.4, globalAlpha: 0.75 });
  for (const { kind, pixel, until } of shown.toReversed()) {
    context.strokeStyle = colourOf(kind === "node" ? "walk" : kind);
    context.beginPath();
    context.arc(...pixel, until > 3 * meters ? 3.2 : 2.2, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
  context.globalAlpha = 1;
  labels.use("500 10.5px", "#5b6472");
  for (const { name, pixel, until } of shown) if (2.6 * meters < until) labels.beside(name, pixel, [12, 17]);
  labels.use("11px", "#7b756a", "#fffc");
  for (const { pen, strokes } of penned(drawing).reverse()) {
    if (!sparse && meters >= (pen.named ?? 0)) continue;
    eachInView(strokes, view, 60, (stroke) => {
      if (!strokes.names[stroke]) return;
      const flat = strokes.points.subarray(strokes.starts[stroke], strokes.starts[stroke + 1]);
      const line = Array.from({ length: flat.length / 2 }, (_, at) => toScreen(view, [flat[2 * at], flat[2 * at + 1]]));
      labels.along(strokes.names[stroke], line);
    });
  }
}
