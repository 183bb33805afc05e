// Uses every type that the npm package declared in 1b49d46. Never edit this file.
//
// It is only compiled: `tsc --strict --noEmit --module nodenext --target es2022`, beside `package.mjs`.

import { open, WaywordError } from "wayword";
import type * as wayword from "wayword";

/** Compiles only if a value of the first type may be used as one of the second. */
type Fits<Given extends Wanted, Wanted> = [Given, Wanted];
/** Each of the keys has that type. */
type All<Keys extends string, Value> = Record<Keys, Value>;
type Point = [number, number];

/** What a program may give. */
export type Given = [
  Fits<Uint8Array | DataView | ArrayBuffer | SharedArrayBuffer, wayword.Bytes>,
  Fits<string, wayword.Location & wayword.Duration>,
  Fits<string | Date, wayword.Time>,
  Fits<number | readonly number[], wayword.OneOrMore<number>>,
  Fits<Uint8Array | { bytes: Uint8Array } | { feed: string; bytes: Uint8Array }, wayword.LiveSource>,
];

/** What a program may read. */
export type Read = [
  Fits<wayword.Position, Point>,
  Fits<wayword.Costs, (number | null)[][]>,
  Fits<wayword.Place, All<"name" | "kind" | "area" | "location", string> & All<"lat" | "lon", number>>,
  Fits<wayword.Place, { missing_number: string | null }>,
  Fits<wayword.Live, All<"trips" | "alerts" | "stations" | "unmatched" | "unreadable" | "lost_seats", number>>,
  Fits<wayword.Live, { time: string | null }>,
  Fits<wayword.Figures, All<"cost" | "meters" | "wait", number> & All<"depart" | "arrive", string | null>>,
  Fits<wayword.Figures, All<"ascent" | "descent", number | null>>,
  Fits<wayword.Route, wayword.Figures & All<"rides" | "walk" | "weight", number>>,
  Fits<wayword.Route, { status: "ok"; legs: wayword.Leg[] }>,
  Fits<wayword.NoRoute, { status: "no_route"; legs: [] } & All<"cost" | "meters" | "weight" | "depart", null>>,
  Fits<wayword.RouteAnswer, All<"pattern" | "engine", string> & { settled: number; live: wayword.Live | null }>,
  Fits<wayword.RouteAnswer, { choices: wayword.Route[]; places: All<"from" | "to", wayword.Place | null> }>,
  Fits<wayword.RouteAnswer["places"]["via"], (wayword.Place | null)[]>,
  Fits<wayword.RouteAnswer["order"], number[] | undefined>,
  Fits<wayword.Leg, wayword.Figures & { mode: string; directions: string[]; maneuvers: wayword.Maneuver[] }>,
  Fits<Required<wayword.Leg>, { steps: wayword.Step[]; shape: Point[]; ride: wayword.Ride; place: string | null }>,
  Fits<Required<wayword.Leg>, { profile: [number, number | null][] }>,
  Fits<wayword.Maneuver, All<"kind" | "road_class", string> & All<"bearing" | "step" | "meters" | "cost", number>>,
  Fits<wayword.Maneuver, All<"modifier" | "name" | "number" | "towards", string | null>>,
  Fits<wayword.Maneuver, { exit: number | null; notes: string[]; position: Point }>,
  Fits<wayword.Step, All<"from" | "to", string> & All<"cost" | "meters", number>>,
  Fits<wayword.Step, { name: string | null; tags: string[] | null }>,
  Fits<wayword.Ride, All<"vehicle" | "line" | "headsign", string> & All<"stays_seated" | "is_added", boolean>>,
  Fits<wayword.Ride, All<"trip_id" | "agency" | "color" | "text_color", string | null>>,
  Fits<wayword.Ride, { delay: number | null; cancelled: string[]; stops: wayword.Stop[] }>,
  Fits<wayword.Ride["alerts"], All<"header" | "description" | "url" | "effect", string>[]>,
  Fits<wayword.Stop, All<"id" | "name" | "arrive" | "depart", string> & { position: Point }>,
  Fits<Required<wayword.Stop>, All<"platform" | "time_zone" | "local_arrive" | "local_depart", string>>,
  Fits<Required<wayword.Stop>, All<"arrive_delay" | "depart_delay", number> & { is_skipped: boolean }>,
  Fits<wayword.MatrixAnswer["costs" | "costs_p50"], wayword.Costs | undefined>,
  Fits<wayword.MatrixAnswer["warnings"], string[]>,
  Fits<NonNullable<wayword.MatrixAnswer["places"]>["origins" | "destinations"], (wayword.Place | null)[] | undefined>,
  Fits<(wayword.MatrixAnswer | wayword.ReachAnswer)["live"], wayword.Live | undefined>,
  Fits<wayword.ReachAnswer, { type: "FeatureCollection"; features: { type: "Feature" }[] }>,
  Fits<Required<wayword.ReachAnswer["features"][0]["properties"]>, { within: number; pattern: string; place: string }>,
  Fits<wayword.ReachAnswer["features"][0]["geometry"], { type: "MultiPolygon"; coordinates: Point[][][] }>,
  Fits<WaywordError, Error & { code: string }>,
  Fits<WaywordError["column"], number | undefined>,
];

const search = {
  pattern: "walk",
  modes: "w",
  depart: new Date(),
  horizon: "1h",
  window: "1h",
  visit: ["pharmacy"],
  stay: "pharmacy=1m",
  avoid: {},
  exclude: ["toll"],
  "max-left-turns": 1,
} satisfies wayword.SearchParameters;

const route: wayword.RouteParameters = {
  ...search,
  from: "a",
  to: "b",
  "arrive-by": "08:00",
  alternatives: 2,
  via: ["c"],
  "best-order": true,
  "max-meters": 1,
  "max-walk": 1,
  "max-shared": 1,
  epsilon: 0.1,
  simple: true,
  engine: "auto",
  overdo: 0.1,
};
const sides = { origins: ["a"], destinations: ["b"] } as const;
const matrix: wayword.MatrixParameters = { ...search, ...sides, "arrive-by": new Date(), percentiles: [50] };
const reach: wayword.ReachParameters = { ...search, from: "a", within: ["1m", 2], avoid: "{}" };
const find: wayword.FindParameters = { text: "a", near: "47,8", limit: 1 };
const options: wayword.OpenOptions = { live: true, maxWork: 1, maxMemory: 1, wasm: "wayword.wasm" };

export async function ask(bytes: Uint8Array): Promise<number | null> {
  const atlas: wayword.Atlas = await open(bytes, options);
  atlas.route(route) satisfies wayword.RouteAnswer;
  atlas.matrix(matrix) satisfies wayword.MatrixAnswer;
  atlas.matrix(sides) satisfies wayword.MatrixAnswer;
  atlas.reach(reach) satisfies wayword.ReachAnswer;
  atlas.reach({ from: "a", within: 1 }) satisfies wayword.ReachAnswer;
  atlas.find(find).places satisfies wayword.Place[];
  atlas.find({ text: "a" }).places satisfies wayword.Place[];
  atlas.setLive(bytes, { feed: "buses", bytes }) satisfies wayword.Live | null;
  try {
    const answer = (await open(bytes)).route({ from: "a", to: "b" });
    return answer.status === "ok" ? (answer.cost satisfies number) : (answer.cost satisfies null);
  } catch (error) {
    return error instanceof WaywordError && error.code === "bad_pattern" ? (error.column ?? null) : null;
  }
}
