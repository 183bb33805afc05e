// Draws and names those lines of a tile that show in a view.

import { toScreen, toWorld } from "./view.js";

/** @import { Strokes } from "./tiles.js" */
/** @import { Context, Labels } from "./labels.js" */
/** @import { View } from "./view.js" */

/** One long path takes far longer to stroke than its parts. */
const POINTS_A_PATH = 200;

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
export function trace(context, view, strokes, colour, width) {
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

/** @type {(labels: Labels, view: View, strokes: Strokes) => void} */
export function nameStrokes(labels, view, strokes) {
  eachInView(strokes, view, 60, (stroke) => {
    if (!strokes.names[stroke]) return;
    const flat = strokes.points.subarray(strokes.starts[stroke], strokes.starts[stroke + 1]);
    const line = Array.from({ length: flat.length / 2 }, (_, at) => toScreen(view, [flat[2 * at], flat[2 * at + 1]]));
    labels.along(strokes.names[stroke], line);
  });
}
