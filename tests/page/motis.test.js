// MOTIS's own client against the server. Each answer is checked against that package's schemas.

import * as motis from "@motis-project/motis-client";
import { Ajv } from "ajv";
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test, { after } from "node:test";
import { serve, wayword } from "./browser.js";
import { SAMPLES, TOWN } from "./harness.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "wayword-"));
const file = path.join(folder, "town.wayword");
wayword("build", ...TOWN, "--output", file);
const server = await serve(file, "--realtime", path.join(SAMPLES, "live.pb"));
after(() => server.stop().then(() => fs.rmSync(folder, { recursive: true })));

const time = "2026-06-01T07:10:00.000Z";
const TRIP = { fromPlace: "54.7080,2.0040", toPlace: "54.7080,2.0440", time };
const named = Object.entries(motis).filter(([name]) => name.endsWith("Schema"));
const ajv = new Ajv({ strict: false, formats: { "date-time": /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/ } });
ajv.addSchema(
  { components: { schemas: Object.fromEntries(named.map(([name, schema]) => [name.slice(0, -6), schema])) } },
  "motis",
);

/** @type {(schema: string, ...values: any[]) => void} */
function assertValid(schema, ...values) {
  for (const value of values) assert.ok(ajv.validate(`motis#/components/schemas/${schema}`, value), ajv.errorsText());
}

/** @type {(service: Function, query: object) => Promise<any>} */
async function ask(service, query) {
  const { data, error } = await service({ baseUrl: server.address.replace(/\/$/, ""), query });
  if (error) assertValid("Error", error);
  return data ?? Promise.reject(new Error(error.error));
}

/** @param {object} query */
async function plan(query) {
  const answer = await ask(motis.plan, { ...TRIP, ...query });
  assertValid("Itinerary", ...answer.itineraries, ...answer.direct);
  assertValid("Place", answer.from, answer.to);
  return answer;
}

/** @type {(itinerary: any) => string} */
const modes = (itinerary) => itinerary.legs.map((/** @type {any} */ leg) => leg.mode).join(" ");
/** @type {(page: any) => string[]} */
const ids = (page) => page.itineraries.map((/** @type {any} */ itinerary) => itinerary.id);

test("the schemas refuse what is no itinerary", () => assert.throws(() => assertValid("Itinerary", { legs: [] })));

test("a client geocodes, plans, and pages both ways", async () => {
  const [stop] = await ask(motis.geocode, { text: "central station", type: ["STOP"], language: ["en"] });
  const [house] = await ask(motis.geocode, { text: "31 College Avenue" });
  const near = await ask(motis.reverseGeocode, { place: TRIP.fromPlace });
  assertValid("Match", stop, house, ...near);
  assert.deepEqual([stop.id, house.type, near.length > 0], ["central", "ADDRESS", true]);
  const ends = { fromPlace: stop.id, toPlace: `${house.lat},${house.lon},0`, withFares: true };
  const first = await plan({ ...ends, numItineraries: 2 });
  const later = await plan({ ...ends, numItineraries: 2, pageCursor: first.nextPageCursor });
  assert.deepEqual([...ids(first), ...ids(later)], ids(await plan({ ...ends, numItineraries: 4 })));
  assert.deepEqual(ids(await plan({ ...ends, numItineraries: 2, pageCursor: later.previousPageCursor })), ids(first));
  const earlier = await plan({ ...ends, pageCursor: first.previousPageCursor });
  assert.ok(earlier.itineraries.at(-1).startTime < time);
  assert.equal(first.itineraries[0].fareTransfers[0].effectiveFareLegProducts[0][0][0].amount, 1.8);
  assert.ok((await plan({ arriveBy: true })).itineraries.at(-1).endTime <= time);
});

test("modes, profiles, speeds, changes and vias shape the itineraries", async () => {
  const first = async (/** @type {object} */ query) => (await plan(query)).itineraries[0];
  assert.equal(modes(await first({ transitModes: ["TRAM"] })), "WALK TRAM WALK");
  assert.doesNotMatch(modes(await first({ transitModes: ["BUS", "RAIL"] })), /TRAM/);
  const [slowWalk] = (await first({ pedestrianSpeed: 0.8, transitModes: ["TRAM"] })).legs;
  assert.ok(Math.abs(slowWalk.distance / slowWalk.duration - 0.8) < 0.05);
  const rides = (await first({ pedestrianProfile: "WHEELCHAIR" })).legs.filter((/** @type {any} */ leg) => leg.tripId);
  assert.ok(rides.every((/** @type {any} */ leg) => leg.wheelchairAccessible === "ACCESSIBLE"));
  const fromFernby = { fromPlace: "fernby" };
  assert.equal(modes(await first({ ...fromFernby, requireBikeTransport: true })), "REGIONAL_RAIL WALK");
  assert.equal((await first({ ...fromFernby, maxTransfers: 0 })).transfers, 0);
  assert.ok((await first({ ...fromFernby, minTransferTime: 15 })).duration > (await first(fromFernby)).duration);
  assert.ok((await first({ via: ["college"], viaMinimumStay: [30] })).duration > 1800);
  assert.match(modes(await first({ fromPlace: "54.7140,1.9040", preTransitModes: ["CAR_PARKING"] })), /^CAR/);
  assert.doesNotMatch(modes(await first({ fromPlace: "fernby", preTransitModes: ["CAR"] })), /CAR/);
  const direct = await plan({
    transitModes: [],
    directModes: ["BIKE", "CAR", "RENTAL", "HGV"],
    vehicleHeight: 3,
    cyclingSpeed: 5,
  });
  assert.deepEqual(direct.direct.map(modes), ["BIKE", "CAR", "CAR", "WALK RENTAL WALK"]);
});

test("a client reads a board and a trip, with live data", async () => {
  const query = { stopId: "central", time, n: 2, mode: ["TRAM"], fetchStops: true };
  const board = await ask(motis.stoptimes, query);
  assertValid("StopTime", ...board.stopTimes);
  const [cancelled, late] = board.stopTimes;
  assert.deepEqual(
    [cancelled.tripCancelled, late.place.departure, late.place.scheduledDeparture],
    [true, "2026-06-01T07:21:00Z", "2026-06-01T07:18:00Z"],
  );
  const next = await ask(motis.stoptimes, { ...query, pageCursor: board.nextPageCursor });
  assert.deepEqual(
    (await ask(motis.stoptimes, { ...query, pageCursor: next.previousPageCursor })).stopTimes,
    board.stopTimes,
  );
  const trip = await ask(motis.trip, { tripId: late.tripId });
  assertValid("Itinerary", trip);
  assert.equal(trip.legs[0].startTime, late.place.departure);
});

test("a client lists the stops on a map and within reach", async () => {
  const stops = await ask(motis.stops, { min: "54.72,1.99", max: "54.70,2.01", grouped: true });
  assertValid("Place", ...stops);
  assert.deepEqual(stops.find((/** @type {any} */ stop) => stop.stopId === "central").modes, ["REGIONAL_RAIL", "TRAM"]);
  const reach = await ask(motis.oneToAll, { one: "central", time, maxTravelTime: 20 });
  assertValid("Reachable", reach);
  assert.equal(
    Math.max(...reach.all.map((/** @type {any} */ place) => place.duration)) <= 20 && reach.all.length > 5,
    true,
  );
});

test("a parameter that cannot be followed is refused by name", async () => {
  for (const query of [
    { requireCarTransport: true },
    { transferTimeFactor: 2 },
    { radius: 9 },
    { preTransitModes: ["FLEX"] },
  ])
    await assert.rejects(plan(query), new RegExp(Object.keys(query)[0]));
  assert.ok(await plan({ transferTimeFactor: 1, algorithm: "PONG" }));
});
