// Uses every export, option, parameter and error code of the npm package in 1b49d46. Never edit this file.
//
// Copy this folder into a project in which the package is installed, and run the copy with Node.js.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { open, WaywordError } from "wayword";

const { resolve } = createRequire(import.meta.url);
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const input = (name) => fs.readFileSync(here(`inputs/${name}`));
const blob = (name) => fs.readFileSync(here(`blobs/${name}.wayword`));

const EIGHT = "2026-06-02T08:00";
const WORKS = String(input("works.geojson"));
const A_TO_D = { from: "node:a", to: "node:d" };
const BY_BUS = { from: "stop:A", to: "stop:C", pattern: "[bus]", depart: EIGHT };

/** An object has at least the expected keys, at any depth. `Number` and `String` stand for any of their type. */
function has(value, expected, place = "the answer") {
  if (typeof expected === "function") return assert.equal(typeof value, typeof expected(), place);
  if (expected === null || typeof expected !== "object") return assert.equal(value, expected, `${place} is ${value}`);
  assert.ok(value, `${place} is missing`);
  if (Array.isArray(expected)) assert.equal(value.length, expected.length, `the length of ${place}`);
  for (const [key, part] of Object.entries(expected)) has(value[key], part, `${place}.${key}`);
}

function near(value, expected, slack) {
  assert.equal(typeof value, "number");
  assert.ok(Math.abs(value - expected) <= slack, `${value} is not within ${slack} of ${expected}`);
}

/** For `assert.throws` and `assert.rejects`. */
function refusal(code, fields = {}) {
  return (error) => {
    assert.ok(error instanceof WaywordError && error instanceof Error, String(error));
    has(error, { name: "WaywordError", code, message: String, ...fields }, "the error");
    return true;
  };
}

const [table, timetable, town] = await Promise.all(["table", "timetable", "town"].map((name) => open(blob(name))));

async function releasedBlobs() {
  const answers = fs.readFileSync(here("blobs/answers.tsv"), "utf8");
  for (const line of answers.trimEnd().split("\n")) {
    const [name, pattern, from, to, depart, ...figures] = line.split("\t");
    const [cost, weight] = figures.map((figure) => (figure === "none" ? null : Number(figure)));
    has((await open(blob(name))).route({ from, to, pattern, depart }), { cost, weight }, line);
  }
}

async function opening() {
  const bytes = new Uint8Array(blob("table"));
  const shared = new SharedArrayBuffer(bytes.length);
  new Uint8Array(shared).set(bytes);
  const padded = new Uint8Array([0, ...bytes, 0]);
  for (const given of [bytes, bytes.buffer, shared, new DataView(padded.buffer, 1, bytes.length)]) {
    has((await open(given, {})).route(A_TO_D), { cost: 20 });
  }
  const copied = await open(bytes, { live: false, maxWork: 1000, maxMemory: 2048, wasm: undefined });
  bytes.fill(0);
  has(copied.route(A_TO_D), { cost: 20 });

  const file = resolve("wayword/wayword.wasm");
  const code = fs.readFileSync(file);
  for (const wasm of [code, pathToFileURL(file), pathToFileURL(file).href, await WebAssembly.compile(code)]) {
    has((await open(blob("table"), { wasm })).route(A_TO_D), { cost: 20 });
  }
  const full = await open(blob("town"), { live: true, wasm: fs.readFileSync(resolve("wayword/wayword-full.wasm")) });
  has(full.setLive(input("delays.pb")), { trips: 3 });
}

function routeParameters() {
  for (const [parameters, cost] of [
    [{ pattern: undefined, depart: null }, 20],
    [{ pattern: "thrifty" }, 25],
    [{ modes: "z" }, 40],
    [{ via: "node:c", stay: "via=1m" }, 85],
    [{ via: ["node:b", "node:c"], stay: ["1=1s", "2=1m"] }, 106],
    [{ visit: "bank" }, 25],
    [{ visit: ["bank"], stay: "bank=1m" }, 85],
    [{ exclude: "toll" }, 25],
    [{ exclude: ["toll", "y"] }, 40],
    [{ "max-left-turns": 0 }, 25],
    [{ "max-meters": 1300, epsilon: 0.1 }, 40],
    [{ "max-shared": 0 }, 25],
    [{ pattern: "x x y y", simple: false }, 45],
    [{ pattern: "x x y y", simple: true }, null],
    [{ pattern: "z", engine: "astar", overdo: 0.5 }, 40],
  ]) {
    has(table.route({ ...A_TO_D, ...parameters }), { cost }, JSON.stringify(parameters));
  }
  const engines = "dijkstra bidirectional astar landmarks containers flags flags+containers landmarks+flags overlay";
  for (const engine of engines.split(" ")) has(table.route({ ...A_TO_D, engine }), { cost: 20, engine });
  has(table.route({ ...A_TO_D, alternatives: 2 }), { cost: 20, choices: [{ cost: 25 }] });
  const vias = { via: ["node:d", "node:b"], "best-order": true };
  has(table.route({ from: "47,8", to: "node:e", ...vias }), { cost: 21.5, order: [1, 0] });

  const walk = { from: "node:1", to: "node:4", pattern: "walk" };
  has(town.route({ ...walk, "max-walk": 1000 }), { status: "no_route", cost: null, weight: null, legs: [] });
  for (const avoid of [WORKS, JSON.parse(WORKS)])
    has(town.route({ ...walk, pattern: "car", avoid }), { cost: 220.053 });

  for (const depart of ["08:00", new Date("2026-06-02T06:00Z")])
    has(timetable.route({ ...BY_BUS, depart }), { cost: 900 });
  has(timetable.route({ ...BY_BUS, horizon: "5m" }), { status: "no_route" });
  has(timetable.route({ ...BY_BUS, window: "1h" }), { cost: 600, choices: [{ depart: "2026-06-02T08:35:00" }] });
  for (const time of ["2026-06-02T08:20", new Date("2026-06-02T06:20Z")]) {
    has(timetable.route({ ...BY_BUS, depart: undefined, "arrive-by": time }), { depart: "2026-06-02T08:05:00" });
  }
  // A blob without a timetable goes by this machine's clock.
  has(table.route({ ...A_TO_D, depart: new Date(2026, 5, 2, 8) }), { arrive: "2026-06-02T08:00:20" });
}

function routeAnswers() {
  const journey = timetable.route({ from: "stop:A", to: "stop:D", depart: EIGHT });
  has(journey, { status: "ok", cost: 1800, weight: 1800, meters: Number, rides: 2, walk: 0, wait: 300, ascent: null });
  has(journey, { depart: `${EIGHT}:00`, arrive: "2026-06-02T08:30:00", descent: null, pattern: "transit" });
  has(journey, { engine: String, settled: Number, live: null, choices: [], places: { from: null, via: [], to: null } });
  const [main, onward] = journey.legs;
  has(main, { mode: "ride", cost: 600, wait: 300, meters: Number, depart: String, arrive: String, maneuvers: [] });
  has(main.shape[0], [8.0001, 47.0001]);
  has(main.directions[0], String);
  has(main.steps[0], { from: "stop:A", to: "stop:C", name: "1", cost: 600, meters: Number });
  assert.ok(main.steps[0].tags.includes("route=1"));
  has(main.ride, { vehicle: "bus", line: "1", headsign: "Market", trip_id: "main", agency: "Brook Transit" });
  has(main.ride, { color: "#cc0000", text_color: "#ffffff", delay: null, is_added: false, cancelled: [], alerts: [] });
  has(main.ride.stops[0], { id: "A", name: "West Gate", position: [8.0001, 47.0001], platform: "1a", depart: String });
  has(onward.ride, { stays_seated: true, color: null });
  const local = "2026-06-02T07:30:00";
  has(onward.ride.stops[1], { arrive: String, time_zone: "Europe/London", local_arrive: local, local_depart: local });

  const [drive] = town.route({ from: "node:1", to: "node:15" }).legs;
  near(drive.ascent, 79, 3);
  near(drive.descent, 0, 3);
  near(drive.profile[0][1], 416, 3);
  const [first] = drive.maneuvers;
  has(first, { kind: "depart", modifier: null, exit: null, name: "High Street", road_class: "primary", number: null });
  has(first, { towards: null, position: [8, 47], bearing: 90, step: 0, meters: Number, cost: Number });
  assert.ok(drive.maneuvers.some(({ notes }) => notes.includes("toll")));
  has(town.route({ from: "node:1", to: "node:2", pattern: "walk @pharmacy walk" }).legs[1], {
    place: "Löwen Pharmacy",
  });
}

function matricesAndReach() {
  const matrix = table.matrix({ origins: ["47,8", "node:b"], destinations: ["node:d", "node:f", "node:q"] });
  has(matrix.costs[0], [20, null, null]);
  has(matrix.costs[1], [10, null, null]);
  has(matrix.warnings, [String]);
  for (const [atlas, from, to, parameters, cost] of [
    [table, "node:a", "node:d", { pattern: "thrifty" }, 25],
    [table, "node:a", "node:d", { modes: "z" }, 40],
    [table, "node:a", "node:d", { visit: ["bank"], stay: "bank=1m" }, 85],
    [table, "node:a", "node:d", { exclude: ["toll", "y"] }, 40],
    [table, "node:a", "node:d", { "max-left-turns": 0 }, 25],
    [town, "node:1", "node:4", { avoid: JSON.parse(WORKS) }, 220.053],
    [timetable, "stop:A", "stop:C", { depart: new Date("2026-06-02T06:00Z"), horizon: "1h" }, 660],
  ]) {
    has(atlas.matrix({ origins: [from], destinations: [to], ...parameters }), { costs: [[cost]], warnings: [] });
    has(atlas.reach({ from, within: "20m", ...parameters }), { features: [{ properties: { within: 1200 } }] });
  }
  const pair = { origins: ["stop:A"], destinations: ["stop:C"] };
  const window = { depart: EIGHT, window: "10m" };
  has(timetable.matrix({ ...pair, pattern: "bus", "arrive-by": "2026-06-02T08:20" }), { costs: [[600]] });
  has(timetable.matrix({ ...pair, ...window }), { costs_p50: [[600]] });
  has(timetable.matrix({ ...pair, ...window, percentiles: 25 }), { costs_p25: [[480]] });
  has(timetable.matrix({ ...pair, ...window, percentiles: [0, 100] }), { costs_p0: [[360]], costs_p100: [[2340]] });

  const outline = (within) => ({
    type: "Feature",
    properties: { within, pattern: String },
    geometry: { type: String },
  });
  const isochrones = town.reach({ from: "47,8.01", within: ["5m", "10m"], pattern: "transit", ...window });
  has(isochrones, { type: "FeatureCollection", features: [outline(600), outline(300)] });
  has(isochrones.features[0].geometry.coordinates[0][0][0], [Number, Number]);
  has(table.reach({ from: "node:a", within: 15 }), { features: [outline(15)] });
}

function names() {
  const home = { name: "12 High Street", kind: "address", area: "Brookby", lat: 47.0002, lon: 8.003 };
  const found = town.find({ text: "12 high st", limit: 1 });
  has(found, { places: [{ ...home, missing_number: null, location: String }] });
  has(town.find({ text: "14 High Street" }).places[0], { kind: "street", missing_number: "14" });
  has(town.find({ text: "pharmacy", near: "47,8" }).places[0], { name: "Löwen Pharmacy" });
  has(town.find({ text: "pharmacy", near: "47.005,8.02" }).places[0], { name: "Upper Pharmacy" });
  has(town.find({ text: "xyzzy" }), { places: [] });

  const library = { name: "Reading Room" };
  const trip = { from: found.places[0].location, via: "Lesesaal", to: "node:4" };
  has(town.route(trip).places, { from: home, via: [library], to: null });
  const matrix = town.matrix({ origins: ["12 High Street", "node:1"], destinations: ["Lesesaal"] });
  has(matrix.places, { origins: [home, null], destinations: [library] });
  assert.match(town.reach({ from: "Lesesaal", within: "1m" }).features[0].properties.place, /Reading Room/);
}

async function liveData() {
  const atlas = await open(blob("town"), { live: true });
  const live = { time: "2026-06-02T07:54:00", trips: 3, alerts: 1, stations: 2, unmatched: 1, unreadable: 1 };
  has(atlas.setLive(input("delays.pb"), { bytes: input("empty-stations.json") }), { ...live, lost_seats: 0 });
  const alert = { header: "Roadworks", description: "Cross is closed.", url: String, effect: "detour" };
  const stops = [{ depart_delay: 180 }, { is_skipped: true }, { arrive_delay: 180 }];
  const ride = { delay: 180, cancelled: ["2026-06-02T07:45:00"], alerts: [alert], stops };
  has(atlas.route(BY_BUS), { cost: 1080, live, legs: [{ ride }] });
  has(atlas.route({ ...BY_BUS, depart: "2026-06-02T08:45" }).legs[0].ride, { is_added: true });
  const pair = { origins: ["stop:A"], destinations: ["stop:C"] };
  has(atlas.matrix({ ...pair, pattern: "[bus]", depart: EIGHT }), { costs: [[1080]], live });
  has(atlas.reach({ from: "stop:A", within: "20m", pattern: "transit", depart: EIGHT }), { live });
  assert.throws(() => atlas.setLive(new TextEncoder().encode("<html>")), refusal(String));
  assert.equal(atlas.setLive(), null);
  has(atlas.route(BY_BUS), { cost: 900, live: null });

  const twoFeeds = await open(blob("timetable"), { live: true });
  twoFeeds.setLive({ feed: "buses", bytes: new Uint8Array(input("changes.pb")).buffer });
  has(twoFeeds.route(BY_BUS), { cost: 1200 });
}

async function errors() {
  const damaged = blob("table");
  damaged[4000] ^= 1;
  for (const bytes of [input("west.osm"), damaged]) await assert.rejects(open(bytes), refusal("bad_blob"));
  await assert.rejects(open(47), TypeError);
  await assert.rejects(open(blob("table"), { maxWork: Symbol() }), TypeError);
  assert.throws(() => table.route(47), TypeError);
  assert.throws(() => table.route({ ...A_TO_D, pattern: Symbol() }), TypeError);

  const trip = { from: "node:1", to: "node:4" };
  assert.throws(() => town.route({ ...trip, xyzzy: 1 }), refusal("bad_request"));
  assert.throws(() => town.route({ ...trip, from: "xyzzy" }), refusal("bad_location"));
  assert.throws(() => town.route({ ...trip, pattern: "walk @pharmcy" }), refusal("bad_pattern", { column: 6 }));
  // Far past the limit, which may rise.
  const origins = Array(20_000).fill("node:1");
  assert.throws(() => town.matrix({ origins, destinations: ["node:4"] }), refusal("too_big"));
  assert.equal(town.matrix({ origins: origins.slice(0, 500), destinations: ["node:4"] }).costs.length, 500);
  const capped = await open(blob("town"), { maxWork: 1 });
  assert.throws(() => capped.route({ ...trip, engine: "dijkstra" }), refusal("limit"));
  has(capped.find({ text: "Lesesaal" }).places[0], { name: "Reading Room" });
}

function page() {
  const manifest = resolve("wayword/package.json");
  const script = path.join(path.dirname(manifest), JSON.parse(fs.readFileSync(manifest)).bin["wayword-page"]);
  const status = (...words) => spawnSync(process.execPath, [script, ...words]).status;
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "wayword-"));
  const site = path.join(scratch, "site");
  try {
    for (const flag of ["-h", "--help"]) assert.equal(status(flag), 0);
    // The second run replaces the folder of the first.
    for (const name of ["table", "town"]) assert.equal(status(here(`blobs/${name}.wayword`), site), 0);
    assert.ok(fs.existsSync(path.join(site, "index.html")));
    assert.equal(status(here("inputs/west.osm"), site), 2);
    fs.writeFileSync(path.join(site, "own.txt"), "");
    assert.equal(status(here("blobs/town.wayword"), site), 2);
    assert.ok(fs.existsSync(path.join(site, "own.txt")));
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

const checks = [releasedBlobs, opening, routeParameters, routeAnswers, matricesAndReach, names, liveData, errors, page];
for (const check of checks) await check();
