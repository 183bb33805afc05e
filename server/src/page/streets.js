// Draws the streets, lines and stops that show in a view, with less detail from farther away.

import { PENS, colourOf, stopsUntil } from "./palette.js";
import { nameStrokes, trace } from "./strokes.js";
import { isInside, metersPerPixel, toScreen } from "./view.js";

/** @import { Drawing, Spot, Strokes } from "./tiles.js" */
/** @import { Context, Labels } from "./labels.js" */
/** @import { View } from "./view.js" */

/** With more of a table's nodes than this in view, they would hide its edges. */
const MOST_NODES = 1500;

/** @type {(kind: string) => string | undefined} */
const vehicleOf = (kind) => kind.split("lines:")[1];

/**
 * The streets with their pens, from the bottom up.
 * @param {Drawing} drawing
 */
function penned(drawing) {
  const streets = drawing.strokes.filter(({ kind }) => !kind.includes(":"));
  const penOf = (/** @type {Strokes} */ { kind }) => PENS.find((pen) => pen.kinds.includes(kind)) ?? PENS[0];
  return PENS.flatMap((pen) =>
    streets.filter((strokes) => penOf(strokes) === pen).map((strokes) => ({ pen, strokes })),
  );
}

/** @type {(context: Context, view: View, drawing: Drawing) => void} */
export function drawStreets(context, view, drawing) {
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
}

/** @type {(context: Context, view: View, drawing: Drawing) => void} */
export function drawLines(context, view, drawing) {
  const [meters, sparse] = [metersPerPixel(view), drawing.isSparse];
  for (const strokes of drawing.strokes) {
    const vehicle = vehicleOf(strokes.kind);
    if (!vehicle || !(sparse || !drawing.hasStreets || meters < 2 * stopsUntil(vehicle))) continue;
    // A pale colour does not darken where lines overlap, as a translucent one would.
    const colour = `color-mix(in srgb, ${colourOf(vehicle)} ${drawing.hasStreets ? 32 : 60}%, white)`;
    trace(context, view, strokes, colour, stopsUntil(vehicle) > 10 ? 1.6 : 1);
  }
}

/** @type {(context: Context, view: View, drawing: Drawing, labels: Labels, showsLines: boolean) => Spot[]} The stops, and the names of stops and streets. Gives the stops that show. */
export function drawNames(context, view, drawing, labels, showsLines) {
  const [meters, sparse] = [metersPerPixel(view), drawing.isSparse];
  // A station is a landmark for everyone.
  const matters = (/** @type {Spot} */ { kind }) => showsLines || kind === "node" || stopsUntil(kind) > 10;
  const inView = drawing.spots.filter((spot) => matters(spot) && isInside(view, toScreen(view, spot.point), 0));
  const spots = inView.map(({ kind, name, point }) => {
    const isAlways = kind === "node" ? inView.length < MOST_NODES : sparse;
    return {
      name,
      kind,
      point,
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
  labels.use("11px", "#6b655b", "#fffc");
  for (const { pen, strokes } of penned(drawing).reverse()) {
    if (sparse || meters < (pen.named ?? 0)) nameStrokes(labels, view, strokes);
  }
  return shown.filter(({ kind }) => kind !== "node");
}
