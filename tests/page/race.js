// Asks the npm package and `serve` for the same trips, in Node.js and in Chromium. It fails unless all answers are equal.
//
//     node tests/page/race.js BLOB TRIPS.csv ROUNDS PATTERN...
//
// The trips have id, from_lat, from_lon, to_lat, to_lon and depart, in that order. The first 200 count.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { launch, serve } from "./browser.js";
import { PROJECT, host, open } from "./installed.js";

/** @import { Atlas, RouteParameters } from "../../bindings/js/lib/index.js" */

const [blob, tripsFile, rounds, ...patterns] = process.argv.slice(2);
const rows = fs.readFileSync(tripsFile, "utf8").trim().split(/\r?\n/).slice(1, 201);

/** @type {(pattern: string) => RouteParameters[]} */
const tripsUnder = (pattern) =>
  rows
    .map((row) => row.split(","))
    .map((cells) => ({ from: cells.slice(1, 3).join(), to: cells.slice(3, 5).join(), depart: cells[5], pattern }));

/** @type {(atlas: Atlas, trips: RouteParameters[]) => { millis: number, answers: string[] }} It also runs in the page. */
function timed(atlas, trips) {
  const start = performance.now();
  for (const trip of trips) atlas.route(trip);
  const millis = performance.now() - start;
  return { millis, answers: trips.map((trip) => JSON.stringify(atlas.route(trip))) };
}

/** @type {(address: string) => Promise<number>} What the server has spent on routes, without the client or the socket. */
async function spentMillis(address) {
  const metrics = await (await fetch(`${address}metrics`)).text();
  return 1000 * Number(/duration_seconds_sum\{service="route"\} (.*)/.exec(metrics)?.[1] ?? 0);
}

/** @type {(address: string, trips: object[]) => Promise<{ millis: number, answers: string[] }>} */
async function served(address, trips) {
  const before = await spentMillis(address);
  const answers = [];
  for (const trip of trips) {
    const query = new URLSearchParams(Object.entries(trip));
    const response = await fetch(`${address}v1/route?${query}`, { headers: { "accept-encoding": "identity" } });
    answers.push(JSON.stringify(await response.json()));
  }
  return { millis: (await spentMillis(address)) - before, answers };
}

fs.copyFileSync(blob, path.join(PROJECT, "raced.wayword"));
fs.writeFileSync(path.join(PROJECT, "index.html"), "<!doctype html><title>race</title>");
const server = await serve(blob, "--cache", "0");
const files = await host(PROJECT);
const browser = await launch();
try {
  const atlas = await open(fs.readFileSync(blob));
  const page = await browser.newPage();
  await page.goto(files.address);
  await page.evaluate(`import("/node_modules/wayword/lib/index.js").then(async ({ open }) => {
    globalThis.atlas = await open(await (await fetch("raced.wayword")).arrayBuffer());
  })`);
  for (const pattern of patterns) {
    const trips = tripsUnder(pattern);
    const best = { serve: Infinity, node: Infinity, chromium: Infinity };
    for (let round = 0; round < Number(rounds); round++) {
      const native = await served(server.address, trips);
      const node = timed(atlas, trips);
      /** @type {typeof node} */
      const chromium = await page.evaluate(`(${timed})(atlas, ${JSON.stringify(trips)})`);
      for (const { answers } of [node, chromium])
        native.answers.forEach((answer, at) => assert.equal(answers[at], answer, JSON.stringify(trips[at])));
      best.serve = Math.min(best.serve, native.millis);
      best.node = Math.min(best.node, node.millis);
      best.chromium = Math.min(best.chromium, chromium.millis);
    }
    const cell = (/** @type {[string, number]} */ [name, millis]) =>
      `${name} ${((1000 * millis) / trips.length).toFixed(0)} µs (${(millis / best.serve).toFixed(2)})`;
    console.log(`${pattern}: ${trips.length} equal answers; ${Object.entries(best).map(cell).join(", ")}`);
  }
} finally {
  await Promise.all([browser.close(), files.stop(), server.stop()]);
}
