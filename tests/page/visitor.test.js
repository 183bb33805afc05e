// What a visitor tries, on a desk and on a phone, with the town's own feed and with a regional one.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { painted } from "./browser.js";
import { SAMPLES, SIZES, assertInView, everywhere, onPage, pins, pixels, shown, unfold } from "./harness.js";

/** @import { Page } from "playwright-core" */

const MORNING = "depart=2026-06-01T08:10";
const BY_TRAM = `from=Central+Station&to=College+Green&${MORNING}`;
const ON_FOOT = "from=12+High+Street&to=Town+Library&pattern=walk";
const LIVE = ["--realtime", path.join(SAMPLES, "live.pb")];
const [WATER, PARK, RAIL] = ["#aad3e8", "#d3e9c4", "#d1bff0"];
const AXE = fs.readFileSync(createRequire(import.meta.url).resolve("axe-core"), "utf8");

/** @type {(page: Page, name: string | RegExp) => Promise<void>} */
const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

/** @type {(page: Page, field: string, text: string) => Promise<void>} */
async function enter(page, field, text) {
  await page.fill(field, text);
  await page.press(field, "Enter");
}

/** @type {(page: Page, east: number, south: number) => Promise<[number, number]>} By shares of the map's size. */
async function onMap(page, east, south) {
  const { x, y, width, height } = (await page.locator("#map").boundingBox()) ?? assert.fail();
  return [x + east * width, y + south * height];
}

/** @param {Page} page */
async function assertFramed(page) {
  const [[left, top], [right, bottom]] = [await onMap(page, 0, 0), await onMap(page, 1, 1)];
  const [ax, ay, bx, by] = await pins(page);
  assert.ok(Math.min(ax, bx) > left && Math.max(ax, bx) < right && Math.min(ay, by) > top && Math.max(ay, by) < bottom);
  assert.ok(Math.hypot(ax - bx, ay - by) > (bottom - top) / 3, "the route is tiny");
}

/** @param {Page} page */
async function assertAccessible(page) {
  await page.evaluate(AXE);
  /** @type {import("axe-core").AxeResults} */
  const { violations } = await page.evaluate("axe.run()");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  );
}

everywhere("the map opens on the streets, with lines only for those who ride", {}, async (page) => {
  assert.ok((await pixels(page, WATER, "#backdrop")) > 300 && (await pixels(page, PARK, "#backdrop")) > 30);
  assert.ok((await pixels(page, RAIL, "#backdrop")) > 20);
  await press(page, "Car");
  await page.locator('#modes [value="car"][aria-pressed="true"]').waitFor();
  // The rim of a station may have a pixel of that colour.
  assert.ok((await pixels(page, RAIL, "#backdrop")) < 5);
  await assertAccessible(page);
});

everywhere(
  "a place, a route and an isochrone are framed, but a dragged pin is not",
  { query: "pattern=walk" },
  async (page) => {
    await enter(page, "#from", "12 High Street");
    await page.locator("#from-pin").waitFor();
    const [[x, y], [centreX, centreY]] = [await pins(page), await onMap(page, 0.5, 0.5)];
    assert.ok(Math.hypot(x - centreX, y - centreY) < 2);
    await enter(page, "#to", "The Crusty Loaf");
    await assertInView(page, ".choice");
    await assertFramed(page);
    const [ax, ay, bx, by] = await pins(page);
    await page.mouse.move(bx, by);
    await page.mouse.down();
    await page.mouse.move(bx - 30, by - 20, { steps: 3 });
    await page.mouse.up();
    await page.waitForURL(/to=54/);
    await page.locator('#itinerary[aria-busy="false"]').waitFor();
    const expected = [ax, ay, bx - 30, by - 20];
    assert.ok(
      (await pins(page)).every((pixel, at) => Math.abs(pixel - expected[at]) <= 1),
      "the view has moved",
    );
    await unfold(page);
    await enter(page, "#within", "15, 30");
    for (const words of ["within 15 min from A", "within 30 min from A"]) await shown(page, words);
    const [left, , right] = await pins(page);
    assert.ok(Math.abs(right - left) < Math.abs(bx - ax) / 2, "the isochrone is not framed");
    await enter(page, "#within", "15 minutes");
    await page.selectOption("#timing", "arrive-by");
    await shown(page, "within 15 min to B");
  },
);

everywhere(
  "journeys come with fares, delays and alerts, and each has its place in the history",
  { query: BY_TRAM, flags: LIVE },
  async (page) => {
    await assertInView(page, ".choice");
    assert.equal(await page.textContent(".choice"), "08:21 – 08:287 mintram T13 min late⚠ alert£1.80");
    assert.equal(await page.title(), "Central Station to College Green · wayword");
    await assertAccessible(page);
    const times = () => page.locator(".choice strong").allTextContents();
    const first = await times();
    for (const side of ["Earlier", "Later"]) {
      const { length } = await times();
      await press(page, side);
      await page.locator(".choice").nth(length).waitFor();
    }
    const all = await times();
    assert.deepEqual(all, [...new Set(all)].sort());
    assert.ok(all[0] < first[0] && all[all.length - 1] > first[first.length - 1]);
    await page.locator(".choice").last().click();
    await press(page, "Bike");
    await shown(page, /^cycle/);
    await page.goBack();
    await shown(page, /^take tram/);
    assert.equal(await page.textContent('.choice[aria-pressed="true"] strong'), all.at(-1));
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download GPX")]);
    assert.equal(download.suggestedFilename(), "Central Station to College Green.gpx");
    assert.equal(fs.readFileSync(await download.path(), "utf8").match(/<trk>/g)?.length, 1);
  },
);

everywhere(
  "the minutes of a journey add up",
  { query: `from=12+High+Street&to=Garden+Street&${MORNING}` },
  async (page) => {
    await page.locator(".choice").first().waitFor();
    for (const card of await page.locator(".choice").all()) {
      await card.click();
      const [hour, minute, lastHour, lastMinute, total] =
        ((await card.textContent()) ?? "")
          .match(/(\d\d):(\d\d) – (\d\d):(\d\d)(\d+) min/)
          ?.slice(1)
          .map(Number) ?? [];
      const parts = await page.locator(".leg > p, .leg > details:not(.alert) > summary").allTextContents();
      const sum = parts.reduce(
        (sum, part) => sum + Number(/(?<!under )\b(\d+)\smin$/.exec(part.replaceAll("\u00a0", " "))?.[1] ?? 0),
        0,
      );
      assert.deepEqual([60 * (lastHour - hour) + lastMinute - minute, sum], [total, total]);
    }
  },
);

everywhere(
  "a stop shows its departures",
  { query: `from=stop:baker&to=stop:quay&pattern=tram&${MORNING}`, flags: LIVE },
  async (page) => {
    await shown(page, /^take tram/);
    const [ax, ay, bx] = await pins(page);
    await page.mouse.click(ax + (bx - ax) / 3, ay);
    await assertInView(page, "#board li");
    assert.equal(await page.textContent("#board h2"), "Castle Square");
    for (const words of ["cancelled", "3 min late"]) await shown(page, words);
    await assertAccessible(page);
    await press(page, "End here");
    await page.waitForURL(/to=Castle/);
    await shown(page, "1\u00a0stop");
  },
);

everywhere(
  "a double click zooms, a third click asks, and stops are moved and reordered",
  { query: "pattern=car" },
  async (page) => {
    const scale = async () => (
      await painted(page),
      page.locator("#scale").evaluate((bar) => bar.textContent + bar.style.width)
    );
    const before = await scale();
    await page.mouse.dblclick(...(await onMap(page, 0.75, 0.5)));
    assert.notEqual(await scale(), before);
    await page.waitForTimeout(400);
    assert.equal(await page.inputValue("#from"), "");
    await enter(page, "#from", "12 High Street");
    await enter(page, "#to", "Town Library");
    await shown(page, /^drive/);
    await page.mouse.click(...(await onMap(page, 0.45, 0.5)));
    await press(page, "Stop here on the way");
    await page.waitForURL(/from=12\+High\+Street&via=54.*&to=Town\+Library/);
    await page.locator(".leg.stay").waitFor();
    await painted(page);
    const [tapped, pin] = [
      await page.inputValue("#via-1"),
      (await page.locator("#via-1-pin").boundingBox()) ?? assert.fail(),
    ];
    await page.mouse.move(pin.x + 15, pin.y + 15);
    await page.mouse.down();
    await page.mouse.move(pin.x + 5, pin.y, { steps: 2 });
    await page.mouse.up();
    const dragged = await page.inputValue("#via-1");
    assert.notEqual(dragged, tapped);
    await unfold(page);
    await press(page, "+ Add a stop");
    assert.equal((await pins(page)).length, 4);
    await enter(page, "#via-2", "The Crusty Loaf");
    await page.locator(".leg.stay").nth(1).waitFor();
    await unfold(page);
    await press(page, "Move stop 2 up");
    assert.deepEqual(new URL(page.url()).searchParams.getAll("via"), ["The Crusty Loaf", dragged]);
  },
);

everywhere(
  "choices make a pattern, and a pattern sets the choices",
  { query: `from=3+Church+Lane&to=Town+Library&${MORNING}` },
  async (page) => {
    const becomes = (/** @type {string} */ pattern) =>
      page.waitForURL((url) => url.searchParams.get("pattern") === pattern);
    await page.locator(".choice").first().waitFor();
    await press(page, "Park and ride");
    await shown(page, /^drive/);
    assert.equal(
      await page.locator(".choice").count(),
      await page.locator(".choice", { hasText: /rail|tram|bus/ }).count(),
    );
    await press(page, "Car");
    await unfold(page);
    await page.getByLabel("Tolls").check();
    await becomes("car[!toll]");
    await enter(page, "#height", "3.6");
    await becomes("car[!toll]; height=3.6, lorry=yes");
    await page.fill("#pattern", "walk[!steps]; walk_speed=3.5");
    await page.locator('#avoid [value="steps"]:checked').waitFor();
    assert.equal(await page.inputValue("#pace"), "3.5");
    await page.selectOption("#errand", "@bakery");
    await becomes("walk[!steps] @bakery walk[!steps]; walk_speed=3.5");
    await press(page, "Help with patterns");
    await shown(page, "Walk by any bakery.");
    await page.fill("#pattern", "walk [!steps]");
    await shown(page, "write “walk[!steps]”");
    await assertAccessible(page);
    const small = await page
      .locator("button:visible, summary:visible, select:visible")
      .evaluateAll((all) =>
        all.filter((own) => Math.min(own.clientWidth, own.clientHeight) < 42).map((own) => own.textContent),
      );
    if (page.viewportSize()?.width === 390) assert.deepEqual(small, []);
  },
);

everywhere(
  "what goes wrong is in view, in a visitor's words",
  { query: "from=999+Mill+Road&to=pharmacy&pattern=walk", fails: true },
  async (page) => {
    await shown(page, "Which place do you mean by “pharmacy”?");
    await assertInView(page, "#notes .place");
    await assertAccessible(page);
    await press(page, /^Market Pharmacy/);
    await assertInView(page, ".choice");
    await assertInView(page, "text=number 999 is not on the map");
    for (const [text, words] of Object.entries({
      xyzzy: "Nothing called “xyzzy”",
      "54.9,2.0": "Choose a nearer one",
    })) {
      await unfold(page);
      await enter(page, "#to", text);
      await assertInView(page, `text=${words}`);
      assert.doesNotMatch((await page.textContent("#notes")) ?? "", /wayword|--|blob/);
    }
  },
);

everywhere("the page recovers from a loss of the network", { query: ON_FOOT, fails: true }, async (page) => {
  await shown(page, /^walk \d/);
  await page.context().setOffline(true);
  await press(page, "Bike");
  await assertInView(page, "text=There is no connection");
  await page.context().setOffline(false);
  await shown(page, /^cycle/);
  assert.equal(await page.locator("#notes .wrong").count(), 0);
});

everywhere("the keyboard alone plans a trip", { query: MORNING }, async (page) => {
  const tabTo = async (/** @type {string} */ selector) => {
    for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
      assert.ok(presses < 60, `Tab does not reach ${selector}`);
      await page.keyboard.press("Tab");
    }
  };
  for (const [field, text] of Object.entries({ "#from": "central st", "#to": "college gr" })) {
    await tabTo(field);
    await page.keyboard.type(text);
    await page.getByRole("listbox").getByRole("option").first().waitFor();
    for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  }
  await page.locator(".choice").first().waitFor();
  await tabTo(".leg .link");
  await page.keyboard.press("Enter");
  await page.locator("#board:focus").waitFor();
  await page.keyboard.press("Escape");
  await tabTo('.choice[aria-pressed="false"]');
  await page.keyboard.press("Enter");
  await page.waitForURL(/journey=/);
  await tabTo("#surface");
  for (const key of ["ArrowUp", "Enter", "Enter"]) await page.keyboard.press(key);
  await page.waitForURL(/from=54/);
});

/** @param {string} folder A platform beside the High Street, which only stairs lead to. */
function townWithAPlatform(folder) {
  const way = (/** @type {number[]} */ [id, from, to], /** @type {string} */ kind) =>
    `<way id="${id}"><nd ref="${from}"/><nd ref="${to}"/><tag k="highway" v="${kind}"/></way>`;
  const nodes = '<node id="901" lat="54.7070" lon="2.0090"/><node id="902" lat="54.7070" lon="2.0110"/>';
  const more = nodes + way([1901, 121, 901], "steps") + way([1902, 901, 902], "footway");
  const map = fs.readFileSync(path.join(SAMPLES, "town.osm"), "utf8").replace("</osm>", `${more}</osm>`);
  fs.writeFileSync(path.join(folder, "map.osm"), map);
  return ["--osm", path.join(folder, "map.osm")];
}

for (const [size, device] of Object.entries(SIZES)) {
  const setting = {
    inputs: townWithAPlatform,
    device,
    query: "from=54.7070,2.0105&to=Town+Library&pattern=walk[!steps]",
  };
  onPage(`a platform with only stairs gets the reason and a start that works (${size})`, setting, async (page) => {
    await assertInView(
      page,
      "text=Without steps, no way leads from the start. The nearest start that works is 111 m away.",
    );
    await press(page, "Start there");
    await shown(page, /^walk \d/);
  });
}
