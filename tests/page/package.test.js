// The npm package in Node.js, beside the server whose answers it must give.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test, { after } from "node:test";
import { Worker } from "node:worker_threads";
import { crc32, gzipSync } from "node:zlib";
import { ROOT, serve, wayword } from "./browser.js";
import { SAMPLES, TOWN } from "./harness.js";
import { PROJECT, WaywordError, applyPatch, open } from "./installed.js";

const PACKAGE = path.join(PROJECT, "node_modules/wayword");
const LIVE = path.join(SAMPLES, "live.pb");
const TRIP = { from: "54.7080,2.0040", to: "54.7080,2.0440", depart: "2026-06-01T08:10" };
const TRAM = { ...TRIP, from: "stop:central-tram", to: "stop:college", pattern: "tram" };

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "wayword-"));
const file = path.join(folder, "town.wayword");
wayword("build", ...TOWN, "--output", file);
const blob = fs.readFileSync(file);
const atlas = await open(blob);
// Without a cache the server composes each typed pattern, as the package does.
const server = await serve(file, "--cache", "0");
after(() => server.stop().then(() => fs.rmSync(folder, { recursive: true })));

/** @type {(service: string, parameters: object, address?: string) => Promise<any>} */
async function served(service, parameters, address = server.address) {
  const pairs = Object.entries(parameters).flatMap(([name, value]) => [value].flat().map((item) => [name, `${item}`]));
  const response = await (service === "matrix"
    ? fetch(`${address}v1/matrix`, { method: "POST", body: JSON.stringify(parameters) })
    : fetch(`${address}v1/${service}?${new URLSearchParams(pairs)}`));
  return response.json();
}

/** @type {(service: "route" | "plan" | "departures" | "trip" | "matrix" | "reach" | "find", parameters: any) => Promise<any>} */
async function agreed(service, parameters) {
  const answer = atlas[service](parameters);
  assert.deepEqual(answer, await served(service, parameters));
  return answer;
}

test("routes are the server's, under every declared pattern and typed ones", async () => {
  const declared = ["transit", "car", "bike", "walk", "toll-free", "errand", "park-ride", "bike-share"];
  const typed = ["bike tram", "car; left: +30s", "transit; ride: +5m, walk: 1.5", "car; top_speed=20, height=3"];
  for (const pattern of [...declared, ...typed]) {
    const { legs } = await agreed("route", { ...TRIP, from: "54.7140,1.9040", pattern });
    assert.ok(legs[0].directions.length && legs[0].maneuvers.length, pattern);
  }
  assert.equal((await agreed("route", { ...TRIP, pattern: "[ride, !ride]" })).status, "no_route");
});

test("plans with their fares, boards and trips are the server's", async () => {
  const first = await agreed("plan", TRIP);
  const later = await agreed("plan", { ...TRIP, page: first.later });
  assert.ok(later.journeys[0].depart > first.journeys[4].depart && later.journeys[0].fare.amount === "1.80");
  const [next] = (await agreed("departures", { stop: "Central Station", depart: TRIP.depart })).departures;
  const { stops } = await agreed("trip", { id: next.trip_id, date: next.date, start: next.start });
  assert.equal(stops.find((/** @type {{ id: string }} */ stop) => stop.id === next.stop_id).depart, next.depart);
});

test("OSRM's services answer without a server", () => {
  const coordinates = /** @type {[number, number][]} */ ([
    [2.004, 54.708],
    [2.02, 54.716],
  ]);
  const [route] = atlas.osrm("route", "driving", { coordinates, steps: true, banner_instructions: true }).routes;
  assert.ok(Math.abs(atlas.osrm("table", "driving", { coordinates }).durations[0][1] - route.duration) < 0.1);
  assert.equal(route.legs[0].steps[0].bannerInstructions[0].primary.type, route.legs[0].steps[1].maneuver.type);
  assert.throws(() => atlas.osrm("route", "flying", { coordinates }), { code: "InvalidValue" });
});

test("a patch gives the new blob, and a cut one is refused", async () => {
  const next = path.join(folder, "next.wayword");
  const patchFile = path.join(folder, "next.patch");
  wayword("build", ...TOWN, "--walk-speed", "4", "--previous", file, "--output", next);
  wayword("diff", file, next, "--output", patchFile);
  const patch = fs.readFileSync(patchFile);
  assert.ok(fs.readFileSync(next).equals(await applyPatch(blob, patch)));
  await assert.rejects(applyPatch(blob, patch.subarray(0, -1)), { code: "bad_patch", message: /cut short/ });
});

test("each option of the API has its type, and its example gets the server's answer", async () => {
  const { paths } = await served("openapi.json", {});
  const types = fs.readFileSync(path.join(PACKAGE, "lib/index.d.ts"), "utf8");
  const members = (/** @type {string} */ name) =>
    [...(types.match(`interface ${name}Parameters [^]*?\n}`)?.[0] ?? "").matchAll(/^ {2}"?([a-z-]+)/gm)].map(
      ([, member]) => member,
    );
  // `from` is a reference to a shared description.
  const names = (/** @type {string} */ service) =>
    paths[`/v1/${service}`].get.parameters.map((/** @type {any} */ { name = "from" }) => name).sort();
  const matrix = Object.keys(paths["/v1/matrix"].post.requestBody.content["application/json"].schema.properties);
  assert.deepEqual(
    [...members("Search"), ...members("Audience"), ...members("Route"), "format"].sort(),
    names("route"),
  );
  const searched = members("Search").filter((name) => name !== "window");
  assert.deepEqual([...searched, ...members("Audience"), ...members("Plan")].sort(), names("plan"));
  assert.deepEqual(["depart", "horizon", ...members("Departures")].sort(), names("departures"));
  assert.deepEqual(members("Trip").sort(), names("trip"));
  assert.deepEqual([...members("Search"), ...members("Reach")].sort(), names("reach"));
  assert.deepEqual([...members("Search"), ...members("Matrix")].sort(), matrix.sort());
  assert.deepEqual(members("Find").sort(), names("find"));
  for (const { name, example } of paths["/v1/route"].get.parameters.filter((/** @type {any} */ own) => own.example)) {
    const timing = name === "arrive-by" ? {} : { depart: TRIP.depart };
    const value = ["depart", "arrive-by"].includes(name) ? `2026-06-01T${example}` : example;
    await agreed("route", { from: TRIP.from, to: TRIP.to, ...timing, [name]: value });
  }
});

test("choices, windows, alternatives and vias are the server's", async () => {
  assert.ok((await agreed("route", { ...TRIP, pattern: "transit" })).choices.length > 0);
  assert.ok((await agreed("route", { ...TRAM, window: "30m" })).choices.length > 1);
  assert.equal((await agreed("route", { ...TRIP, pattern: "bike", alternatives: 2 })).choices.length, 1);
  const via = ["54.7160,2.0400", "54.7160,2.0100"];
  assert.deepEqual((await agreed("route", { ...TRIP, pattern: "bike", via, "best-order": true })).order, [1, 0]);
});

test("matrices, with percentiles and names, are the server's", async () => {
  const sides = { origins: [TRIP.from, "Town Library"], destinations: [TRIP.to, "stop:nowhere"], depart: TRIP.depart };
  const { costs, warnings, places } = await agreed("matrix", { ...sides, pattern: "bike" });
  assert.ok(costs[0][0] > 0 && costs[0][1] === null && warnings.length === 1 && places.origins[1]);
  const ranked = await agreed("matrix", { ...sides, window: "1h", percentiles: [10, 90] });
  assert.ok(ranked.costs_p10[0][0] < ranked.costs_p90[0][0]);
  const { sums } = atlas.access({ ...sides, pattern: "bike", within: ["1s", "2h"], sum: { jobs: [7, 100] } });
  assert.deepEqual(sums.jobs[0], [0, 7]);
  // So many rows pay for an overlay.
  await agreed("matrix", { ...sides, origins: Array(30).fill(TRIP.from), pattern: "bike[!bridge]; primary: 2" });
});

test("isochrones and places are the server's", async () => {
  const reach = await agreed("reach", { from: "Town Library", within: ["10m", "20m"], depart: TRIP.depart });
  assert.equal(reach.features.length, 2);
  const { places } = await agreed("find", { text: "PHÄRMACY", near: "54.714,1.904", limit: 2 });
  assert.equal(atlas.route({ ...TRIP, to: places[0].location }).places.to?.name, "Fernby Pharmacy");
});

test("a Date is that moment, an area may be an object, and what is undefined is not given", () => {
  const moment = { ...TRAM, depart: new Date("2026-06-01T07:10:00Z"), via: undefined };
  assert.deepEqual(atlas.route(moment), atlas.route(TRAM));
  const avoid = JSON.parse(fs.readFileSync(path.join(SAMPLES, "works.geojson"), "utf8"));
  const car = { ...TRIP, pattern: "car" };
  assert.ok(Number(atlas.route({ ...car, avoid }).cost) > Number(atlas.route(car).cost));
  for (const wrong of [null, { ...TRIP, via: [54.7, 2.02] }, { ...TRIP, to: { lat: 1 } }, { depart: new Date(NaN) }])
    assert.throws(() => atlas.route(/** @type {any} */ (wrong)), TypeError);
});

test("without a timetable, a Date is what this machine's clock shows", async (context) => {
  const zone = process.env.TZ;
  context.after(() => (zone ? (process.env.TZ = zone) : delete process.env.TZ));
  process.env.TZ = "Asia/Tokyo";
  const table = await open(fs.readFileSync(path.join(ROOT, "tests/golden/format-2-table.wayword")));
  const { depart } = table.route({ from: "node:station", to: "node:docks", depart: new Date(2026, 5, 1, 8, 10) });
  assert.equal(depart, "2026-06-01T08:10:00");
});

test("live data is followed as the server does, and a bad snapshot changes nothing", async (context) => {
  const live = await serve(file, "--realtime", LIVE);
  context.after(live.stop);
  const own = await open(blob);
  assert.equal(own.setLive(fs.readFileSync(LIVE))?.trips, 2);
  assert.throws(() => own.setLive(Buffer.from("<html>")), { code: "bad_request", message: /^source 1: .*web page/ });
  assert.throws(() => own.setLive({ feed: "other", bytes: fs.readFileSync(LIVE) }), { message: /no such feed/ });
  assert.equal(own.route(TRAM).legs[0]?.ride?.delay, 180);
  assert.deepEqual(own.route(TRAM), await served("route", TRAM, live.address));
  assert.equal(own.setLive(), null);
  assert.deepEqual(own.route(TRAM), atlas.route(TRAM));
});

test("a refusal is an exception with the server's code and words", async () => {
  const refused = {
    bad_pattern: { pattern: "walk @pharmcy" },
    bad_location: { to: "0,0" },
    bad_request: { arriveBy: "09:00" },
    too_big: { via: Array(26).fill(TRIP.to) },
  };
  for (const [code, wrong] of Object.entries(refused)) {
    const theirs = await served("route", { ...TRIP, ...wrong });
    assert.throws(() => atlas.route({ ...TRIP, ...wrong }), WaywordError);
    assert.throws(() => atlas.route({ ...TRIP, ...wrong }), { ...theirs, code });
  }
  const nested = "(".repeat(490) + "[walk]" + ")".repeat(490);
  assert.throws(() => atlas.route({ ...TRIP, pattern: nested }), await served("route", { ...TRIP, pattern: nested }));
  const capped = await open(blob, { maxWork: 5 });
  assert.throws(() => capped.route({ ...TRIP, engine: "dijkstra" }), { code: "limit" });
});

test("what is no whole blob is refused, and other atlases go on", async () => {
  const flipped = Uint8Array.from(blob, (byte, at) => (at === blob.length >> 1 ? ~byte : byte));
  for (const bytes of [new Uint8Array(), Buffer.from("<html>"), blob.subarray(0, -64), flipped])
    await assert.rejects(open(bytes), { code: "bad_blob", message: /build/ });
  await assert.rejects(open(/** @type {any} */ (file)), TypeError);
  await assert.rejects(open(blob, /** @type {any} */ ({ max_work: 1 })), TypeError);
  assert.equal((await open(Uint8Array.from(blob).buffer)).route(TRAM).cost, 540);
});

/** @type {(kind: string) => Buffer} The town with that section's arrays overwritten, under right checksums. */
function forged(kind) {
  const copy = Buffer.from(blob);
  const end = 32 * (1 + copy.readUInt32LE(12));
  for (let row = 32; row < end; row += 32) {
    if (copy.toString("latin1", row, row + 4) !== kind) continue;
    const section = copy.subarray(copy.readUInt32LE(row + 16)).subarray(0, copy.readUInt32LE(row + 24));
    section.fill(0xff, 0, section.length >> 1);
    copy.writeUInt32LE(crc32(section), row + 12);
  }
  copy.writeUInt32LE(crc32(Buffer.concat([copy.subarray(0, 28), copy.subarray(32, end)])), 28);
  return copy;
}

test("a trap on a damaged blob fails its own call, and the atlas goes on with its live data", async () => {
  const damaged = await open(forged("NAME"));
  damaged.setLive(fs.readFileSync(LIVE));
  // More often than a stack that was never unwound could bear.
  for (let round = 0; round < 200; round++) {
    assert.throws(
      () => damaged.find({ text: "12 high st" }),
      (/** @type {any} */ error) => error.code === "internal" && error.cause instanceof WebAssembly.RuntimeError,
    );
    assert.equal(damaged.route(TRAM).cost, 1080);
  }
});

test("blobs of every format give the costs that they were released with", async () => {
  const released = path.join(ROOT, "tests/released/90c081f/blobs");
  const rows = fs.readFileSync(path.join(released, "answers.tsv"), "utf8").split("\n");
  const routed = rows.map((row) => row.split("\t")).filter((cells) => /^[\d.]+$/.test(cells[5]));
  assert.ok(routed.length > 10);
  for (const [name, pattern, from, to, depart, cost] of routed) {
    const old = await open(fs.readFileSync(path.join(released, `${name}.wayword`)));
    assert.equal(old.route({ pattern, from, to, depart: depart || undefined }).cost, Number(cost));
  }
});

test("it runs in a worker, and from a module that the caller has loaded", async () => {
  const script = `const { parentPort, workerData: { blob, trip } } = require("node:worker_threads");
    import("wayword").then(({ open }) => open(blob)).then((atlas) => parentPort.postMessage(atlas.route(trip)));`;
  fs.writeFileSync(path.join(PROJECT, "worker.cjs"), script);
  const worker = new Worker(path.join(PROJECT, "worker.cjs"), { workerData: { blob, trip: TRAM } });
  assert.deepEqual(await once(worker, "message"), [atlas.route(TRAM)]);
  const wasm = fs.readFileSync(path.join(PACKAGE, "dist/wayword.wasm"));
  assert.equal((await open(blob, { wasm })).route(TRAM).cost, 540);
});

test("the module is at most 1.3 MB gzipped", () => {
  const bytes = gzipSync(fs.readFileSync(path.join(PACKAGE, "dist/wayword.wasm"))).length;
  assert.ok(bytes <= 1_300_000, `it has ${bytes} bytes`);
});

test("the examples of the manual print what it shows", () => {
  const manual = fs.readFileSync(path.join(ROOT, "docs/devices/javascript.md"), "utf8");
  const script = [...manual.matchAll(/```js\n([^]*?)```/g)].map(([, block]) => block).join("");
  const shown = [...script.matchAll(/^ *\/\/ (.*\n)/gm)].map(([, line]) => line).join("");
  fs.writeFileSync(path.join(PROJECT, "manual.mjs"), script);
  fs.cpSync(SAMPLES, path.join(PROJECT, "data-samples"), { recursive: true });
  fs.copyFileSync(file, path.join(PROJECT, "town.wayword"));
  assert.equal(execFileSync(process.execPath, ["manual.mjs"], { cwd: PROJECT, encoding: "utf8" }), shown);
});
