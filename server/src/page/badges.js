// The marks of a line, a mode and a delay.

import { coloured, make } from "./dom.js";
import { contrast } from "./palette.js";
import { legColour } from "./route.js";
import { duration } from "./words.js";

/** @import { Line } from "./server.js" */

/** What WCAG asks of small text. */
const LEAST_CONTRAST = 4.5;

/** @param {{ mode: string, ride?: Line }} leg */
export function badge(leg) {
  const colour = legColour(leg);
  const element = coloured(make("span", "badge", leg.ride ? `${leg.ride.vehicle} ${leg.ride.line}` : leg.mode), colour);
  const own = colour === leg.ride?.color ? leg.ride.text_color : null;
  element.style.color = [own, "#ffffff"].find((ink) => ink && contrast(ink, colour) >= LEAST_CONTRAST) ?? "#000";
  return element;
}

/** @type {(seconds: number | null) => HTMLElement[]} Nothing without live data. */
export function lateness(seconds) {
  if (seconds === null) return [];
  if (Math.abs(seconds) < 60) return [make("span", "punctual", "on time")];
  return [make("span", "late", `${duration(Math.abs(seconds))} ${seconds > 0 ? "late" : "early"}`)];
}
