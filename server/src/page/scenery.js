// Draws the water, the green and the railways under the streets, and names them and the towns.

import { WATER } from "./palette.js";
import { nameStrokes, trace } from "./strokes.js";
import { metersPerPixel, toScreen, toWorld } from "./view.js";

/** @import { Context, Labels } from "./labels.js" */
/** @import { Area, Drawing } from "./tiles.js" */
/** @import { Pair, View } from "./view.js" */

/** From the bottom up. A park may lie on a pier, and a pond in a park. */
const FILLS = { sea: WATER, grass: "#e1ebd3", forest: "#c9dfbd", cemetery: "#d2e0cc", park: "#d3e9c4", water: WATER };
// prettier-ignore
/** @type {Record<string, { colour: string, meters: number, pixels: number } | undefined>} Its width on the ground, and its least. */
const PENS = {
  "water:river": { colour: WATER, meters: 9, pixels: 1.6 },
  "water:stream": { colour: WATER, meters: 2, pixels: 1 },
  "rail:rail": { colour: "#9b9ba3", meters: 1.5, pixels: 1 },
  "rail:light_rail": { colour: "#b0b0b8", meters: 1.2, pixels: 1 },
  "rail:tram": { colour: "#c9c6c6", meters: 0, pixels: 1 },
};
// prettier-ignore
/** @type {Record<string, { font: string, from: number, until: number, colour?: string }>} The first comes first. It shows between two scales, in metres a pixel. */
const TOWNS = {
  city: { font: "700 17px", from: 5, until: Infinity },
  town: { font: "700 14.5px", from: 3, until: 1200 },
  village: { font: "600 12.5px", from: 1.5, until: 120 },
  suburb: { font: "600 12.5px", from: 1.5, until: 60 },
  station: { font: "600 11px", from: 0, until: 16, colour: "#4c3f91" },
  quarter: { font: "500 12px", from: 1, until: 16 },
  hamlet: { font: "500 11.5px", from: 0.5, until: 16 },
  neighbourhood: { font: "500 11.5px", from: 1, until: 7 },
};
/** A smaller area has no room for its name, in square pixels. */
const LEAST_NAMED_AREA = 4000;

/** @type {(context: Context, view: View, drawing: Drawing, layer: string) => void} */
export function drawSceneryLines(context, view, drawing, layer) {
  for (const strokes of drawing.strokes) {
    const pen = strokes.kind.startsWith(layer) ? PENS[strokes.kind] : undefined;
    if (pen)
      trace(
        context,
        view,
        strokes,
        pen.colour,
        Math.max(pen.pixels, Math.min(pen.meters / metersPerPixel(view), 2 * pen.meters)),
      );
  }
}

/** @type {(context: Context, view: View, drawing: Drawing) => void} */
export function drawAreas(context, view, drawing) {
  const [left, top] = toWorld(view, [0, 0]);
  for (const [kind, colour] of Object.entries(FILLS)) {
    context.fillStyle = colour;
    for (const { rings } of drawing.areas.filter((area) => area.kind === kind)) {
      context.beginPath();
      for (const ring of rings) {
        context.moveTo((ring[0] - left) * view.scale, (ring[1] - top) * view.scale);
        for (let at = 2; at < ring.length; at += 2)
          context.lineTo((ring[at] - left) * view.scale, (ring[at + 1] - top) * view.scale);
      }
      context.fill("evenodd");
    }
  }
}

/** @type {(labels: Labels, view: View, drawing: Drawing) => void} */
export function nameTowns(labels, view, { towns, isSparse }) {
  const meters = metersPerPixel(view);
  for (const [kind, { font, from, until, colour }] of Object.entries(TOWNS)) {
    if (meters < from || (meters > until && !isSparse)) continue;
    labels.use(font, colour ?? (until > 120 ? "#2f3640" : "#565e69"), "#ffffffd9");
    for (const { name, point } of towns.filter((town) => town.kind === kind)) labels.over(name, toScreen(view, point));
  }
}

/** @type {(view: View, area: Area) => { size: number, centre: Pair }} In pixels. */
function measured(view, { rings: [flat] }) {
  const ring = Array.from({ length: flat.length / 2 }, (_, at) => toScreen(view, [flat[2 * at], flat[2 * at + 1]]));
  let [twice, x, y] = [0, 0, 0];
  ring.forEach((from, at) => {
    const to = ring[(at + 1) % ring.length];
    const cross = from[0] * to[1] - to[0] * from[1];
    [twice, x, y] = [twice + cross, x + (from[0] + to[0]) * cross, y + (from[1] + to[1]) * cross];
  });
  return { size: Math.abs(twice) / 2, centre: [x / (3 * twice), y / (3 * twice)] };
}

/** @type {(labels: Labels, view: View, drawing: Drawing) => void} */
export function nameNature(labels, view, { areas, strokes }) {
  const named = areas.filter(({ name }) => name).map((area) => ({ ...area, ...measured(view, area) }));
  for (const { kind, name, centre } of named
    .filter(({ size }) => size > LEAST_NAMED_AREA)
    .sort((a, b) => b.size - a.size)) {
    labels.use("italic 11.5px", kind === "water" ? "#33688a" : "#42703a", "#ffffff99");
    labels.over(name, centre);
  }
  labels.use("italic 11.5px", "#33688a", "#ffffff99");
  for (const own of strokes) if (own.kind === "water:river") nameStrokes(labels, view, own);
}
