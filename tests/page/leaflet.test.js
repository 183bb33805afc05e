// Leaflet Routing Machine, unchanged, on a page of another origin.

import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { ROOT, launch, serve, wayword } from "./browser.js";
import { TOWN } from "./harness.js";

const MODULES = path.join(ROOT, "tests/page/node_modules");

/** @type {(address: string) => string} */
const script = (address) => `
  const control = L.Routing.control({
    waypoints: [L.latLng(54.708, 2.004), L.latLng(54.7161, 2.02)],
    router: L.Routing.osrmv1({ serviceUrl: "${address}route/v1" }),
    createMarker: () => null,
  });
  control.on("routesfound", () => (document.title = "found")).on("routingerror", () => (document.title = "failed"));
  control.addTo(L.map("map"));`;

test("Leaflet Routing Machine shows a route, but only if its origin is allowed", async (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "wayword-"));
  const blob = path.join(folder, "town.wayword");
  wayword("build", ...TOWN, "--output", blob);
  const site = http.createServer((_, reply) => {
    reply.setHeader("Content-Type", "text/html").end('<div id="map" style="height: 600px"></div>');
  });
  await once(site.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (site.address()).port}`;
  const servers = { failed: await serve(blob), found: await serve(blob, "--cors", origin) };
  const browser = await launch();
  context.after(async () => {
    await Promise.all([browser.close(), servers.failed.stop(), servers.found.stop()]);
    site.close();
    fs.rmSync(folder, { recursive: true });
  });

  const page = await browser.newPage();
  for (const [outcome, { address }] of Object.entries(servers)) {
    await page.goto(origin);
    await page.addScriptTag({ path: path.join(MODULES, "leaflet/dist/leaflet.js") });
    await page.addScriptTag({ path: path.join(MODULES, "leaflet-routing-machine/dist/leaflet-routing-machine.js") });
    await page.addScriptTag({ content: script(address) });
    await page.waitForFunction(() => document.title);
    assert.equal(await page.title(), outcome);
  }
  const directions = await page.locator(".leaflet-routing-alt").first().innerText();
  assert.match(directions, /Head east on High Street[^]*Turn left onto [^]*You have arrived/);
  assert.ok((await page.locator(".leaflet-overlay-pane path").count()) > 0);
});
