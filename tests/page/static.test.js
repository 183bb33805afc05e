// The folder that `wayword-page` writes, on a static host and then with none.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { launch, painted, serve, wayword } from "./browser.js";
import { SAMPLES, TOWN, backdrop, shown } from "./harness.js";
import { host, writePage } from "./installed.js";

/** @import { TestContext } from "node:test" */

/** @param {TestContext} context */
function town(context) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "wayword-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  const blob = path.join(folder, "town.wayword");
  wayword("build", ...TOWN, "--output", blob);
  return { folder, blob, site: path.join(folder, "some/where") };
}

/**
 * The page has been visited once, below the host's root.
 * @param {TestContext} context
 */
async function visited(context) {
  const { folder, blob, site } = town(context);
  assert.equal(writePage(blob, site).status, 0);
  const server = await host(folder);
  context.after(server.stop);
  const browser = await launch();
  context.after(() => browser.close());
  const page = await (await browser.newContext({ viewport: { width: 1200, height: 800 } })).newPage();
  /** @type {string[]} */
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.context().on("request", (own) => new URL(own.url()).hostname === "127.0.0.1" || complaints.push(own.url()));
  await page.goto(`${server.address}some/where/`);
  await shown(page, "It now works with no network");
  return { blob, site, server, page, complaints };
}

test("the static page routes between two typed names after its host has stopped", async (context) => {
  const { blob, server, page, complaints } = await visited(context);
  assert.equal(server.asked.filter((name) => name.endsWith(".wayword")).length, 1);
  await server.stop();
  await page.reload();
  await page.locator("#declared [aria-pressed]").first().waitFor();
  await page.fill("#time", "2026-06-01T08:10");
  await page.locator("#from").pressSequentially("12 high st");
  await page.getByRole("option", { name: /^12 High Street/ }).click();
  await page.locator("#to").pressSequentially("town libr");
  await page
    .getByRole("option", { name: /^Town Library/ })
    .first()
    .click();
  await page.locator(".leg").first().waitFor();

  // From its address, it shows and draws what the server's page does.
  const query = `${new URL(page.url()).search}&within=10m&searched=true`;
  const look = async (/** @type {string} */ address) => {
    await page.goto(address + query);
    for (const part of [".leg", "text=places searched", "text=within 10 min"]) await page.waitForSelector(part);
    await painted(page);
    return [await page.locator(".leg").allTextContents(), await backdrop(page)];
  };
  const ours = await look(`${server.address}some/where/`);
  const real = await serve(blob);
  context.after(real.stop);
  assert.deepEqual(ours, await look(real.address));
  assert.deepEqual(complaints, []);
});

test("a new blob takes over only once all of it is saved, and a refusal is shown in its words", async (context) => {
  const { blob, site, server, page } = await visited(context);
  wayword("build", "--osm", path.join(SAMPLES, "town.osm"), "--layers", "bike", "--output", blob);
  // A copy that was cleared is made again, and an upload that is half done leaves it in use.
  await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
  await page.reload();
  await page.getByRole("button", { name: "transit" }).waitFor();
  assert.equal(writePage(blob, site).status, 0);
  const script = path.join(site, "page/main.js");
  const whole = fs.readFileSync(script);
  fs.writeFileSync(script, "// of another edition");
  const state = await page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    const newest = registration.installing;
    while (newest?.state === "installing") await new Promise((done) => (newest.onstatechange = done));
    return newest?.state;
  });
  assert.equal(state, "redundant");
  fs.writeFileSync(script, whole);
  await page.reload();
  await shown(page, "A newer map is saved");
  await server.stop();
  await page.goto(`${server.address}some/where/index.html?from=0,0&to=Town+Library`);
  await shown(page, /is more than 500 m from/);
  assert.deepEqual(await page.locator("#declared button").allTextContents(), ["bike"]);
  assert.equal((await page.evaluate(() => caches.keys())).length, 1);
});

test("wayword-page loses no file, and writes nothing for a damaged blob", (context) => {
  const { folder, blob, site } = town(context);
  const refusal = (/** @type {string[]} */ ...words) => {
    const { status, stderr } = writePage(...words);
    assert.equal(status, 2);
    return stderr;
  };
  assert.match(refusal(blob), /Usage/);
  assert.match(refusal(`${blob}x`, site), /no such file/);
  assert.match(refusal(path.join(SAMPLES, "town.osm"), site), /town\.osm: not a wayword blob/);
  assert.match(refusal(blob, blob), /is a file/);
  assert.match(refusal(blob, folder), /holds town\.wayword, which would be lost/);
  assert.deepEqual(fs.readdirSync(folder), ["town.wayword"]);
  assert.equal(writePage(blob, site).status, 0);
  fs.writeFileSync(path.join(site, "page/mine.txt"), "");
  assert.match(refusal(blob, site), /holds page\/mine\.txt/);
  assert.deepEqual(fs.readdirSync(path.dirname(site)), ["where"]);
});
