// Draws a route over the map: each leg in the colour of its line or mode, and the names of its stops and places.

import { INK, colourOf, lightness } from "./palette.js";
import { isInside, project, toScreen } from "./view.js";

/** @import { Labels } from "./labels.js" */
/** @import { Leg, Line } from "./server.js" */
/** @import { Pair, View } from "./view.js" */
/** @typedef {{ line: Pair[], colour: string, isOnFoot: boolean, stops: { name: string, point: Pair }[] }} Trace */
/** @typedef {{ traces: Trace[], pins: Pair[] }} Trip */

/** @type {(leg: { mode: string, ride?: Line }) => string} A line's own, unless that would not show on the map. */
export const legColour = ({ ride, mode }) =>
  ride?.color && lightness(ride.color) < 0.92 ? ride.color : colourOf(ride?.vehicle ?? mode);

/** @type {(leg: Leg) => Trace} Projects a leg once, for every frame to come. */
export function traceOf(leg) {
  const line = leg.shape.map(project);
  const stops = (leg.ride?.stops ?? []).map(({ name, position }) => ({ name, point: project(position) }));
  // A visit goes to its place and back.
  if (leg.mode === "visit" && line.length) stops.push({ name: leg.place ?? "", point: line[line.length >> 1] });
  return { line, stops, colour: legColour(leg), isOnFoot: leg.mode === "walk" || leg.mode === "visit" };
}

/**
 * Only the pieces that may show, since dotting a line far off the screen is slow.
 * @param {View} view
 * @param {Pair[]} line
 */
function pathOf(view, line) {
  const [path, pixels] = [new Path2D(), line.map((point) => toScreen(view, point))];
  pixels.forEach(([x, y], at) => {
    const [a, b] = pixels[at - 1] ?? [x, y];
    const isOff =
      Math.max(a, x, 0) === 0 || Math.max(b, y, 0) === 0 || Math.min(a, x) > view.width || Math.min(b, y) > view.height;
    if (isOff) path.moveTo(x, y);
    else path.lineTo(x, y);
  });
  return path;
}

/** @type {(context: CanvasRenderingContext2D, view: View, traces: Trace[]) => void} */
export function drawRoute(context, view, traces) {
  const paths = traces.map(({ line }) => pathOf(view, line));
  Object.assign(context, { lineCap: "round", lineJoin: "round", strokeStyle: "#fff", lineWidth: 9 });
  paths.forEach((path) => context.stroke(path));
  traces.forEach(({ colour, isOnFoot }, at) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: isOnFoot ? 5 : 5.5 });
    context.setLineDash(isOnFoot ? [0.1, 7.5] : []);
    context.stroke(paths[at]);
  });
  context.setLineDash([]);
  for (const { colour, stops } of traces) {
    for (const [at, { point }] of stops.entries()) {
      const [pixel, isEnd] = [toScreen(view, point), at === 0 || at === stops.length - 1];
      Object.assign(context, { strokeStyle: colour, fillStyle: "#fff", lineWidth: isEnd ? 3 : 1.5 });
      context.beginPath();
      context.arc(...pixel, isEnd ? 5.5 : 2.8, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
    }
  }
}

/**
 * Names the stops where one gets on or off, and keeps these and all later names clear of the route and the pins.
 * @param {Labels} labels
 * @param {View} view
 * @param {Trip} trip
 */
export function nameRoute(labels, view, { traces, pins }) {
  for (const pin of pins) labels.avoid(toScreen(view, pin), 12);
  for (const { line } of traces) {
    const pixels = line.map((point) => toScreen(view, point));
    pixels.slice(1).forEach(([x, y], at) => {
      const [dx, dy] = [pixels[at][0] - x, pixels[at][1] - y];
      for (let done = 0, length = Math.hypot(dx, dy); done < length; done += 4) {
        const pixel = /** @type {Pair} */ ([x + (dx * done) / length, y + (dy * done) / length]);
        if (isInside(view, pixel, 0)) labels.avoid(pixel, 2);
      }
    });
  }
  labels.use("600 12px", INK, "#fff");
  for (const { name, point } of traces.flatMap(({ stops }) => [...stops.slice(0, 1), ...stops.slice(-1)])) {
    labels.beside(name, toScreen(view, point), [17, 25, 34]);
  }
}
