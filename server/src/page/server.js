// What the page asks of the server, and the shapes of its answers.

import { send } from "./transport.js";

/** @import { Pair } from "./view.js" */

/**
 * @typedef {object} About
 * @property {string} edition
 * @property {boolean} isTable
 * @property {boolean} hasStreets
 * @property {boolean} isSparse Whether there is room to draw everything at any scale.
 * @property {[number, number, number, number] | null} bounds South, west, north and east.
 * @property {{ name: string, expression: string }[]} patterns
 * @property {{ words: string, expression: string }[]} suggestions
 * @property {boolean} hasNames
 * @property {[string, string] | null} service
 * @property {string} time The time of day, on a date that the timetable covers.
 */
/** @typedef {{ column: number, message: string }} Fault */
/** @typedef {{ expression: string, isDeclared: boolean, isTimed: boolean, engines: [string, boolean][] }} Compiled */
/** @typedef {{ cost: number, meters: number, depart: string | null, arrive: string | null }} Figures */
/** @typedef {{ header: string, description: string }} Alert */
/** @typedef {{ vehicle: string, line: string, color: string | null, text_color: string | null, alerts: Alert[], stops: { name: string, position: Pair }[] }} Ride */
/** @typedef {Figures & { mode: string, wait: number, directions: string[], shape: Pair[], profile?: [number, number | null][], ride?: Ride, place?: string }} Leg */
/** @typedef {Figures & { legs: Leg[], ascent: number | null, descent: number | null }} Route */
/** @typedef {{ name: string, kind: string, label: string, area: string, missing_number: string | null, location: string }} Place */
/** @typedef {Route & { status: string, message?: string, warnings?: string[], engine: string, settled: number, places: { from: Place | null, to: Place | null }, live: { time: string | null } | null, choices: Route[] }} Answer */
/** @typedef {{ properties: { within: number }, geometry: { coordinates: Pair[][][] } }} Isochrone */
/** @typedef {Record<string, string>} Parameters */

/**
 * Throws the server's own words if it refuses.
 * @param {string} path
 * @param {Parameters} [parameters]
 * @param {AbortSignal} [signal]
 */
async function ask(path, parameters, signal) {
  const response = await send(path, parameters, signal);
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ message: `The server answered ${response.status}.` }));
  throw new Error(refusal.message);
}

/** @type {() => Promise<About>} */
export const about = async () => (await ask("page/about")).json();

/** @type {(pattern: string, signal: AbortSignal) => Promise<Compiled | { fault: Fault }>} */
export const compile = async (pattern, signal) => (await ask("page/pattern", { pattern }, signal)).json();

/** @type {(parameters: Parameters, signal: AbortSignal) => Promise<Answer>} */
export const route = async (parameters, signal) => (await ask("v1/route", parameters, signal)).json();

/** @type {(parameters: Parameters, signal: AbortSignal) => Promise<ArrayBuffer>} */
export const searched = async (parameters, signal) => (await ask("page/searched", parameters, signal)).arrayBuffer();

/** @type {(parameters: Parameters, signal: AbortSignal) => Promise<{ features: Isochrone[] }>} */
export const reach = async (parameters, signal) => (await ask("v1/reach", parameters, signal)).json();

/** @type {(parameters: Parameters, signal: AbortSignal) => Promise<Place[]>} */
export const find = async (parameters, signal) => (await (await ask("v1/find", parameters, signal)).json()).places;

/** @type {(name: string) => Promise<ArrayBuffer>} By its zoom, column and row, with slashes between them. */
export const tile = async (name) => (await ask(`tiles/${name}.mvt`)).arrayBuffer();
