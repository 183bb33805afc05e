// Draws how a route's streets rise and fall.

import { make } from "./dom.js";
import { legColour } from "./route.js";

/** @import { Route } from "./server.js" */
/** @typedef {{ colour: string, points: [number, number][] }} Run Metres along the route, and above the sea. */

/** The picture spans at least this many metres of height, so that a level route looks level. */
const LEAST_SPAN = 30;

/**
 * Rides are left out, and a stretch without heights is a gap.
 * @param {Route} route
 */
function runsOf(route) {
  /** @type {Run[]} */
  const runs = [];
  let start = 0;
  for (const leg of route.legs.filter((leg) => leg.profile?.length)) {
    runs.push({ colour: legColour(leg), points: [] });
    for (const [along, height] of leg.profile ?? []) {
      if (height === null) runs.push({ colour: legColour(leg), points: [] });
      else runs[runs.length - 1].points.push([start + along, height]);
    }
    start += leg.meters;
  }
  return { runs: runs.filter((run) => run.points.length > 1), meters: start };
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/**
 * @param {Route} route
 * @returns {HTMLElement[]} Nothing, without heights.
 */
export function heightProfile(route) {
  const { runs, meters } = runsOf(route);
  if (runs.length === 0 || route.ascent === null || route.descent === null) return [];
  const heights = runs.flatMap((run) => run.points.map(([, height]) => height));
  const lowest = heights.reduce((a, b) => Math.min(a, b));
  const highest = heights.reduce((a, b) => Math.max(a, b));
  const span = Math.max(highest - lowest, LEAST_SPAN) * 1.1;
  const floor = lowest - span / 11;
  const range = `${Math.round(lowest)} to ${Math.round(highest)} m above the sea`;
  const picture = shape("svg", { viewBox: `0 0 ${meters} ${span}`, preserveAspectRatio: "none", role: "img" });
  picture.ariaLabel = `Height profile, ${range}`;
  for (const { colour, points } of runs) {
    const line = points.map(([along, height]) => `${along},${floor + span - height}`).join(" ");
    const base = `${points[points.length - 1][0]},${span} ${points[0][0]},${span}`;
    for (const part of [shape("polygon", { points: `${line} ${base}` }), shape("polyline", { points: line })]) {
      part.style.setProperty("--colour", colour);
      picture.append(part);
    }
  }
  const climb = `${Math.round(route.ascent)} m up, ${Math.round(route.descent)} m down`;
  return [make("figure", "profile", make("figcaption", "", make("span", "", climb), make("span", "", range)), picture)];
}
