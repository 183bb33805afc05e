// The folder that `wayword-page` writes, on a static host and then with none.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { launch, painted, serve, wayword } from "./browser.js";
import { SAMPLES, SIZES, TOWN, assertInView, backdrop, ready, shown } from "./harness.js";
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
 * The page is on a host, below its root, and not yet opened.
 * @param {TestContext} context
 * @param {import("playwright-core").BrowserContextOptions} device
 * @param {Parameters<typeof host>[1]} [send]
 */
async function hosted(context, device, send) {
  const { folder, blob, site } = town(context);
  assert.equal(writePage(blob, site).status, 0);
  const server = await host(folder, send);
  context.after(server.stop);
  const browser = await launch();
  context.after(() => browser.close());
  const page = await (await browser.newContext(device)).newPage();
  /** @type {string[]} */
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.context().on("request", (own) => new URL(own.url()).hostname === "127.0.0.1" || complaints.push(own.url()));
  const downloads = (/** @type {string} */ ending) => server.asked.filter((name) => name.endsWith(ending)).length;
  return { folder, blob, site, server, page, complaints, downloads, address: `${server.address}some/where/` };
}

/** @type {(context: TestContext, device?: import("playwright-core").BrowserContextOptions) => ReturnType<typeof hosted>} */
async function visited(context, device = SIZES.desk) {
  const own = await hosted(context, device);
  await own.page.goto(own.address);
  await shown(own.page, "It now works with no network");
  return own;
}

test("the static page routes between two typed names after its host has stopped", async (context) => {
  const { blob, server, page, complaints } = await visited(context);
  assert.equal(server.asked.filter((name) => name.endsWith(".wayword")).length, 1);
  await server.stop();
  await page.reload();
  await ready(page);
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
  await page.getByRole("button", { name: "Transit" }).waitFor();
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
  assert.deepEqual(await page.locator("#modes button").allTextContents(), ["Bike"]);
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
  assert.match(refusal(folder, site), /this is a folder; name a file/);
  assert.match(refusal(blob, path.join(blob, "site")), /a part of this path is a file/);
  assert.match(refusal(blob, site, "--patch", blob), /holds no earlier page/);
  assert.deepEqual(fs.readdirSync(folder), ["town.wayword"]);
  assert.equal(writePage(blob, site).status, 0);
  assert.match(refusal(blob, site, "--patch", blob), /does not lead from the page's blob/);
  for (const name of ["CNAME", ".nojekyll", ".DS_Store", "page/.DS_Store"])
    fs.writeFileSync(path.join(site, name), name);
  assert.equal(writePage(blob, site).status, 0);
  for (const name of ["CNAME", ".nojekyll"]) assert.equal(fs.readFileSync(path.join(site, name), "utf8"), name);
  fs.writeFileSync(path.join(site, "page/mine.txt"), "");
  assert.match(refusal(blob, site), /holds page\/mine\.txt/);
  assert.deepEqual(fs.readdirSync(path.dirname(site)), ["where"]);
});

/** @param {string} folder The town's feed, ten years on. */
function laterFeed(folder) {
  const feed = path.join(folder, "feed");
  fs.cpSync(path.join(SAMPLES, "gtfs"), feed, { recursive: true });
  const calendar = path.join(feed, "calendar.txt");
  fs.writeFileSync(calendar, fs.readFileSync(calendar, "utf8").replaceAll("20260101", "20360101"));
  return feed;
}

for (const [size, device] of Object.entries(SIZES)) {
  test(`a slow host shows its progress, and what is typed meanwhile stays (${size})`, async (context) => {
    /** @type {(() => void)[]} */
    const held = [];
    const { page, address, site } = await hosted(context, device, (name, bytes, response) => {
      if (!name.endsWith(".wasm") || held.length) return response.end(bytes);
      response.write(bytes.subarray(0, 500_000));
      held.push(() => response.end(bytes.subarray(500_000)));
    });
    await page.goto(address);
    const { blobBytes, moduleBytes } = JSON.parse(fs.readFileSync(path.join(site, "edition.json"), "utf8"));
    await assertInView(page, `text=Loading the map: 0.5 of ${((blobBytes + moduleBytes) / 1e6).toFixed(1)} MB`);
    await page.fill("#from", "12 High Street");
    await page.locator("#to").pressSequentially("town libr");
    held[0]();
    await page.getByRole("option", { name: /^Town Library/ }).click();
    await assertInView(page, ".choice");
    await assertInView(page, "text=It now works with no network");
  });

  test(`a stalled download goes on where it stopped (${size})`, async (context) => {
    /** @type {number[]} */
    const lengths = [];
    const { page, address, blob } = await hosted(context, device, (name, bytes, response) => {
      if (name.endsWith(".wayword")) lengths.push(bytes.length);
      return name.endsWith(".wayword") && lengths.length === 1
        ? response.write(bytes.subarray(0, 1000))
        : response.end(bytes);
    });
    await page.goto(address);
    await assertInView(page, "text=the download stalled");
    await shown(page, "It now works with no network");
    assert.deepEqual(lengths, [fs.statSync(blob).size, fs.statSync(blob).size - 1000]);
  });

  test(`a missing module costs no blob, and a reload while saving keeps the notice (${size})`, async (context) => {
    /** @type {(() => void)[]} */
    const held = [];
    const { page, address, site, downloads } = await hosted(context, device, (name, bytes, response) => {
      // Only the service worker asks for the page by this name.
      return name.endsWith("index.html") ? held.push(() => response.end(bytes)) : response.end(bytes);
    });
    const module = path.join(site, "dist/wayword.wasm");
    fs.renameSync(module, `${module}.away`);
    await page.goto(address);
    await assertInView(page, "text=wayword.wasm answered 404");
    assert.equal(downloads(".wayword"), 0);
    fs.renameSync(`${module}.away`, module);
    while (!held.length) await page.waitForTimeout(50);
    await page.reload();
    await ready(page);
    held[0]();
    await assertInView(page, "text=It now works with no network");
    assert.equal(downloads(".wayword"), 1);
  });

  test(`with full storage the page says so, and still plans (${size})`, async (context) => {
    const { page, address } = await hosted(context, device);
    const session = await page.context().newCDPSession(page);
    await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(address).origin, quotaSize: 100_000 });
    await page.goto(`${address}?from=12+High+Street&to=Town+Library`);
    await assertInView(page, "text=could not be saved");
    await assertInView(page, ".choice");
  });

  test(`a newer map comes as a patch, and the old map's date does not outlive it (${size})`, async (context) => {
    const { folder, page, address, blob, site, server, downloads } = await visited(context, device);
    const [newer, patch] = ["newer.wayword", "night.patch"].map((name) => path.join(folder, name));
    wayword("build", ...TOWN, "--gtfs", laterFeed(folder), "--output", newer);
    wayword("diff", blob, newer, "--output", patch);
    assert.equal(writePage(newer, site, "--patch", patch).status, 0);
    await page.goto(`${address}?from=Central+Station&to=College+Green&pattern=tram`);
    await shown(page, /^take tram/);
    assert.doesNotMatch(page.url(), /depart/);
    await page.getByRole("button", { name: "Use it" }).waitFor();
    assert.deepEqual([downloads(".wayword"), downloads(".patch")], [1, 1]);
    await server.stop();
    await page.goto(`${page.url()}&depart=2026-06-01T08:10`);
    await shown(page, "The timetable does not cover 2026-06-01");
    await shown(page, /^take tram/);
    assert.match(await page.inputValue("#time"), /^2036-.*T08:10$/);
  });
}
