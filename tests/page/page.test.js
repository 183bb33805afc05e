// Drives the page as a user would.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { wayword } from "./browser.js";
import { SAMPLES, TOWN, backdrop, onPage, pins, pixels, shown, unfold } from "./harness.js";

const EDGES = ["--edges", path.join(SAMPLES, "edges.csv")];
const TABLE = [...EDGES, "--nodes", path.join(SAMPLES, "nodes.csv")];
const BY_TRAM = "from=54.7010,2.0040&to=54.7170,2.0500&pattern=transit&depart=2026-06-01T08:10";
const [CAR, TRAM] = ["#2563eb", "#b9530a"];

onPage("two clicks and a pattern draw the route that the command finds", {}, async (page, blob) => {
  assert.equal(await pixels(page, CAR), 0);
  await page.mouse.click(1000, 400);
  await page.mouse.click(1150, 380);
  await page.locator(".leg").first().waitFor();
  await page.getByLabel("Pattern", { exact: true }).fill("car[!toll]");
  await shown(page, /^drive/);
  const ends = await Promise.all(["#from", "#to"].map((field) => page.inputValue(field)));
  const { legs } = JSON.parse(wayword("route", blob, ...ends, "--pattern", "car[!toll]", "--format", "json"));
  const directions = (await page.locator(".leg li").allTextContents()).map((line) => line.replaceAll("\u00a0", " "));
  assert.deepEqual(directions, legs[0].directions.slice(1));
  assert.ok((await pixels(page, CAR)) > 500);
  assert.ok(await page.getByRole("link", { name: "OpenStreetMap" }).isVisible());
});

/** @param {string} folder */
function townWithAGreenTram(folder) {
  const feed = path.join(folder, "feed");
  fs.cpSync(path.join(SAMPLES, "gtfs"), feed, { recursive: true });
  const routes = fs.readFileSync(path.join(feed, "routes.txt"), "utf8");
  fs.writeFileSync(
    path.join(feed, "routes.txt"),
    routes.replace("type", "type,route_color").replace(",0", ",0,00AA44"),
  );
  return [...TOWN, "--gtfs", feed];
}

const LIVE = {
  inputs: townWithAGreenTram,
  flags: ["--realtime", path.join(SAMPLES, "live.pb")],
  query: "from=stop:central-tram&to=stop:college&pattern=tram&depart=2026-06-01T08:10",
};

onPage("a ride has its line's colour, and tells of live data as text", LIVE, async (page) => {
  for (const words of [/3\smin late/, "the 08:12 is cancelled", "Live data as of 08:09"]) await shown(page, words);
  await page.locator(".alert summary").click();
  await shown(page, "One tram is <b>out of service</b>.");
  assert.ok((await pixels(page, "#00aa44")) > 500);
});

/** @param {string} folder */
function townOnASlope(folder) {
  const tile = Buffer.alloc(2 * 1201 * 1201);
  for (let cell = 0; cell < 1201 * 1201; cell++) tile.writeInt16BE(2 * (cell % 1201), 2 * cell);
  fs.writeFileSync(path.join(folder, "N54E002.hgt"), tile);
  return [...TOWN, "--elevation", path.join(folder, "N54E002.hgt")];
}

const UPHILL = "from=54.7080,2.0040&to=54.7080,2.0440&pattern=bike";

onPage("a route over hills shows its profile", { inputs: townOnASlope, query: UPHILL }, async (page) => {
  await shown(page, "96 m up, 0 m down");
  const line = (await page.getAttribute(".profile polyline", "points")) ?? "";
  const depths = line.split(" ").map((point) => Number(point.split(",")[1]));
  assert.ok(Math.abs(depths[0] - depths[depths.length - 1] - 96) < 1);
});

/** @param {string} folder */
function townWithMarkup(folder) {
  fs.cpSync(path.join(SAMPLES, "gtfs"), path.join(folder, "gtfs"), { recursive: true });
  const stops = path.join(folder, "gtfs/stops.txt");
  const names = fs.readFileSync(stops, "utf8").replace("Baker Street", "<script>").replace("Infirmary", "<img src=x>");
  fs.writeFileSync(stops, names);
  return [...TOWN, "--gtfs", path.join(folder, "gtfs")];
}

onPage("a stop named <script> stays text", { inputs: townWithMarkup, query: BY_TRAM }, async (page) => {
  await shown(page, "board at <script>");
  await shown(page, "get off at <img src=x>");
  assert.equal(await page.locator("body script, #itinerary img").count(), 0);
});

onPage("a pattern's fault is underlined as it is typed, until it is mended", { query: BY_TRAM }, async (page) => {
  await page.fill("#pattern", "");
  await page.locator("#pattern").pressSequentially("walk bkie walk");
  await shown(page, "did you mean “bike”");
  assert.equal(await page.textContent("#underline mark"), "bkie");
  assert.equal(await page.locator("mark").evaluate((mark) => getComputedStyle(mark).textDecorationLine), "underline");
  assert.equal(await page.locator(".leg").count(), 0);
  await page.getByRole("button", { name: "Bike", exact: true }).click();
  await shown(page, /^cycle/);
  assert.deepEqual([await page.locator("mark").count(), await page.textContent("#fault")], [0, ""]);
});

onPage("the address restores the query", { query: BY_TRAM }, async (page) => {
  await page.selectOption("#timing", "arrive-by");
  await page.fill("#time", "2026-06-02T17:30");
  await unfold(page);
  await page.getByText("How it searches").click();
  await page.selectOption("#engine", "landmarks");
  await page.fill("#pattern", "[walk]+ tram & [!steps]*");
  await page.check("#searched");
  await page.check("#isochrone");
  await page.fill("#within", "15m");
  await page.keyboard.press("Enter");
  const state = async () => {
    for (const words of ["Engine: landmarks", "within 15 min", "places searched"]) await shown(page, words);
    await page.locator('#itinerary[aria-busy="false"]').waitFor();
    return page.evaluate(() => [
      [...document.querySelectorAll("input")].map((field) => [field.value, field.checked]),
      [...document.querySelectorAll("select")].map((field) => field.value),
      document.querySelector(".legs")?.textContent,
    ]);
  };
  const before = await state();
  await page.goto(page.url());
  assert.deepEqual(await state(), before);
});

onPage("each mode and each switch redraws the map", { query: BY_TRAM }, async (page) => {
  await shown(page, "take tram");
  assert.ok((await pixels(page, TRAM)) > 500);
  await page.getByRole("button", { name: "Walk", exact: true }).click();
  await page.locator(".choice", { hasText: "km" }).waitFor();
  assert.equal(await pixels(page, TRAM), 0);
  await unfold(page);
  await page.getByText("How it searches").click();
  for (const [control, words] of Object.entries({ "#searched": "places searched", "#isochrone": "within 30 min" })) {
    const plain = await backdrop(page);
    await page.check(control);
    await shown(page, words);
    const marked = await backdrop(page);
    await page.uncheck(control);
    await page.locator("#legend").waitFor({ state: "hidden" });
    assert.ok((await backdrop(page)) !== marked, `${control} draws nothing`);
    // An isochrone has moved the view.
    if (control === "#searched") assert.ok((await backdrop(page)) === plain, "the dots stay");
  }
});

onPage("a drag pans, the wheel zooms, and a dragged pin moves its end", { query: BY_TRAM }, async (page) => {
  await shown(page, "take tram");
  const drag = async (/** @type {number[]} */ ...[x, y, dx, dy]) => {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + dx, y + dy, { steps: 3 });
    await page.mouse.up();
  };
  const [ax, ay, bx, by] = await pins(page);
  await drag(800, 700, 30, -20);
  assert.deepEqual(await pins(page), [ax + 30, ay - 20, bx + 30, by - 20]);
  await page.mouse.move(ax + 30, ay - 20);
  await page.mouse.wheel(0, 200);
  assert.ok(Math.abs((await pins(page))[2] - (ax + 30) - (bx - ax) / 2) <= 2);
  await drag(ax + 30, ay - 20, 40, -40);
  assert.notEqual(await page.inputValue("#from"), "54.7010,2.0040");
  assert.equal(await page.inputValue("#to"), "54.7170,2.0500");
});

onPage("a stop is drawn where its feed puts it, at any zoom", {}, async (page) => {
  const misses = await page.evaluate(async (folder) => {
    const { Tiles } = await import(`${folder}/tiles.js`);
    const { project } = await import(`${folder}/view.js`);
    // The painter asks the page for its tiles, and here it runs in the page itself.
    addEventListener("message", async ({ data, ports }) => {
      ports[0].postMessage(await (await fetch(`/tiles/${data.tile}.mvt`)).arrayBuffer());
    });
    const tiles = new Tiles(await (await fetch(`${folder}/about`)).json());
    const [x, y] = project([2.0084, 54.70804]);
    const pixelsOff = async (/** @type {number} */ scale) => {
      /** @type {{ spots: { name: string, point: number[] }[] }} */
      const { spots } = await tiles.drawing({ x, y, scale, width: 100, height: 100 });
      const stops = spots.filter(({ name }) => name === "Baker Street");
      return Math.min(...stops.map(({ point }) => scale * Math.hypot(point[0] - x, point[1] - y)));
    };
    return Promise.all([100, 5000, 90000].map(pixelsOff));
  }, "/page");
  assert.ok(Math.max(...misses) < 0.25, String(misses));
});

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

onPage("on a phone nothing overflows, and two fingers zoom", { query: BY_TRAM, device: PHONE }, async (page) => {
  await shown(page, "take tram");
  const widths = await page.locator("html, #panel").evaluateAll((all) => all.map((own) => own.scrollWidth));
  assert.deepEqual(widths, [360, 360]);
  const [[ax, , bx], session] = [await pins(page), await page.context().newCDPSession(page)];
  const apart = (/** @type {number} */ gap) => [-gap, gap].map((offset, id) => ({ x: 180 + offset, y: 40, id }));
  await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: apart(100) });
  await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: apart(50) });
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  const [left, , right] = await pins(page);
  assert.ok(Math.abs(right - left - (bx - ax) / 2) <= 3, `${right - left} is not half of ${bx - ax}`);
  assert.equal(await page.inputValue("#to"), "54.7170,2.0500");
});

onPage("an open page takes up a newly published blob", {}, async (page, blob) => {
  const town = await backdrop(page);
  wayword("build", ...TABLE, "--output", blob);
  await page.getByRole("button", { name: ".*" }).click();
  assert.ok((await backdrop(page)) !== town, "the map is stale");
  await page.fill("#from", "node:station");
  await page.fill("#to", "node:heath");
  await page.keyboard.press("Enter");
  await shown(page, /^Cost \d/);
  assert.ok((await pixels(page, CAR)) > 500);
});

const NODES = "from=node:station&to=node:heath";

onPage("a table without coordinates has routes but no map", { inputs: () => EDGES, query: NODES }, async (page) => {
  await shown(page, /^Cost \d/);
  assert.ok(await page.getByText("has no coordinates").isVisible());
  assert.ok(await page.isDisabled("#isochrone"));
});
