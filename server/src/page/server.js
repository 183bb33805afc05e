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
 * @property {[number, number, number, number] | null} home The same for most of the streets.
 * @property {{ name: string, expression: string }[]} patterns
 * @property {Record<string, string[] | undefined>} tags Those of each layer, and under `visit` the kinds of place.
 * @property {boolean} hasNames
 * @property {[string, string] | null} service
 * @property {string} time The time of day, on a date that the timetable covers.
 */
/** @typedef {{ column: number, message: string }} Fault */
/** @typedef {{ expression: string, isTimed: boolean, hasRides: boolean, warning: string | null, engines: [string, boolean][] }} Compiled */
/** @typedef {{ cost: number, meters: number, depart: string | null, arrive: string | null, depart_offset: number | null, arrive_offset: number | null }} Figures */
/** @typedef {{ header: string, description: string }} Alert */
/** @typedef {{ vehicle: string, line: string, color: string | null, text_color: string | null, delay: number | null, alerts: Alert[] }} Line */
/** @typedef {Line & { stops: { id: string, name: string, position: Pair }[] }} Ride */
/** @typedef {Line & { depart: string, headsign: string, platform: string | null, is_cancelled: boolean }} Departure */
/** @typedef {Figures & { mode: string, wait: number, directions: string[], shape: Pair[], profile?: [number, number | null][], ride?: Ride, place?: string }} Leg */
/** @typedef {Figures & { legs: Leg[], rides: number, fare: { amount: string, currency: string } | null, ascent: number | null, descent: number | null }} Route */
/** @typedef {{ name: string, label: string, area: string, lat: number, lon: number, missing_number: string | null, location: string }} Place */
/**
 * @typedef {object} Outcome What an answer says beside its routes.
 * @property {string} [reason]
 * @property {string} [message]
 * @property {{ end: string, lat: number, lon: number, meters: number }} [nearest]
 * @property {string[]} warnings
 * @property {string} pattern
 * @property {string} engine
 * @property {number} settled
 * @property {{ from: Place | null, via: (Place | null)[], to: Place | null }} places
 * @property {{ time: string | null } | null} live
 */
/** @typedef {{ properties: { within: number }, geometry: { coordinates: Pair[][][] } }} Isochrone */
/** @typedef {Record<string, string | string[]>} Parameters */
/**
 * @template T
 * @typedef {(parameters: Parameters, signal?: AbortSignal) => Promise<T>} Request
 */

/** No answer came, so the same question may get one later. */
export class Unreachable extends Error {}

let hasFailed = false;

/** Whether a question has gone unanswered since this was last called. */
export function hadOutage() {
  const had = hasFailed;
  hasFailed = false;
  return had;
}

/**
 * Throws the server's own words if it refuses.
 * @param {string} path
 * @param {Parameters} [parameters]
 * @param {AbortSignal} [signal]
 */
async function ask(path, parameters = {}, signal) {
  const pairs = Object.entries(parameters).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  const response = await send(path, pairs, signal).catch((/** @type {Error} */ error) => error);
  if (response instanceof Response && response.ok) return response;
  // A proxy answers like this while the server is away.
  if (response instanceof Error || response.status > 501) {
    hasFailed ||= !signal?.aborted;
    throw new Unreachable(response instanceof Error ? response.message : "The planner is busy or away. Trying again…");
  }
  const refusal = await response.json().catch(() => ({ message: `The server answered ${response.status}.` }));
  throw new Error(refusal.message);
}

/** @type {(path: string) => Request<any>} */
const json = (path) => async (parameters, signal) => (await ask(path, parameters, signal)).json();

/** @type {() => Promise<About>} */
export const about = () => json("page/about")({});

/** @type {(pattern: string, signal: AbortSignal) => Promise<Compiled | { fault: Fault }>} */
export const compile = (pattern, signal) => json("page/pattern")({ pattern }, signal);

/** @type {Request<Outcome & Route & { status: string, choices: Route[] }>} */
export const route = json("v1/route");

/** @type {Request<Outcome & { journeys: Route[], earlier: string | null, later: string | null }>} */
export const plan = json("v1/plan");

/** @type {Request<{ departures: Departure[] }>} */
export const departures = json("v1/departures");

/** @type {Request<{ features: Isochrone[] }>} */
export const reach = json("v1/reach");

/** @type {Request<Place[]>} */
export const find = async (parameters, signal) => (await json("v1/find")(parameters, signal)).places;

/** @type {Request<ArrayBuffer>} */
export const searched = async (parameters, signal) => (await ask("page/searched", parameters, signal)).arrayBuffer();

/** @type {Request<Blob>} */
export const gpx = async (parameters) => (await ask("page/gpx", parameters)).blob();

/** @type {(name: string) => Promise<ArrayBuffer>} By its zoom, column and row, with slashes between them. */
export const tile = async (name) => (await ask(`tiles/${name}.mvt`)).arrayBuffer();
