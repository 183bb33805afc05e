// Runs a test on a page of its own, and reads what the page shows.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { ROOT, launch, painted, serve, wayword } from "./browser.js";

/** @import { BrowserContextOptions, Page } from "playwright-core" */

export const SAMPLES = path.join(ROOT, "data-samples");
export const TOWN = [path.join(SAMPLES, "town.toml")];

/**
 * The test also fails on a console error, or on a request to another host.
 * @param {string} name
 * @param {{ inputs?: (folder: string) => string[], flags?: string[], query?: string, device?: BrowserContextOptions, fails?: boolean }} setting
 * `fails` allows requests that are refused or get no answer.
 * @param {(page: Page, blob: string) => Promise<void>} steps
 */
export function onPage(name, { inputs = () => TOWN, flags = [], query = "", device, fails }, steps) {
  // A script in the page has no limit of its own.
  test(name, { timeout: 120_000 }, async (context) => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "wayword-"));
    const blob = path.join(folder, "test.wayword");
    wayword("build", ...inputs(folder), "--output", blob);
    const server = await serve(blob, ...flags);
    context.after(() => server.stop().then(() => fs.rmSync(folder, { recursive: true })));
    const browser = await launch();
    context.after(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...device });
    /** @type {string[]} */
    const complaints = [];
    const isExpected = (/** @type {string} */ text) => fails && text.startsWith("Failed to load resource");
    page.on("console", (own) => own.type() === "error" && !isExpected(own.text()) && complaints.push(own.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.context().on(
      "request",
      (own) =>
        own
          .url()
          .replace(/^blob:/, "")
          .startsWith(server.address) || complaints.push(own.url()),
    );
    await page.goto(`${server.address}?${query}`);
    page.setDefaultTimeout(15_000);
    await ready(page);
    await painted(page);
    await steps(page, blob);
    assert.deepEqual(complaints, []);
  });
}

export const SIZES = {
  desk: { viewport: { width: 1280, height: 800 } },
  phone: { viewport: { width: 390, height: 720 }, hasTouch: true, isMobile: true },
};

/** @param {string} folder The town's feed, with a coach to two stops that lie some 100 km away. */
function townInARegion(folder) {
  const feed = path.join(folder, "feed");
  fs.cpSync(path.join(SAMPLES, "gtfs"), feed, { recursive: true });
  /** @type {(name: string, ...rows: Record<string, string>[]) => void} */
  const append = (name, ...rows) => {
    const [header, first] = fs
      .readFileSync(path.join(feed, name), "utf8")
      .split("\n")
      .map((line) => line.split(","));
    const line = (/** @type {Record<string, string>} */ row) =>
      header.map((column, at) => row[column] ?? (["route_id", "service_id"].includes(column) ? first[at] : ""));
    fs.appendFileSync(path.join(feed, name), rows.map((row) => `${line(row)}\n`).join(""));
  };
  const stop = (/** @type {string[]} */ ...[stop_id, stop_lat, stop_lon]) => ({
    stop_id,
    stop_name: stop_id,
    stop_lat,
    stop_lon,
  });
  append("stops.txt", stop("Northwold", "55.6", "2.9"), stop("Southmere", "53.9", "3.4"));
  append("trips.txt", { trip_id: "coach" });
  const call = (/** @type {string} */ stop_id, /** @type {number} */ at) => {
    const time = `${12 + 2 * at}:00:00`;
    return { trip_id: "coach", stop_id, stop_sequence: String(at + 1), arrival_time: time, departure_time: time };
  };
  append("stop_times.txt", ...["Northwold", "docks", "Southmere"].map(call));
  return [...TOWN, "--gtfs", feed];
}

/** @type {typeof onPage} At both sizes, on the town alone and with a regional feed. */
export function everywhere(name, setting, steps) {
  for (const [size, device] of Object.entries(SIZES)) {
    onPage(`${name} (${size}, town)`, { ...setting, device }, steps);
    onPage(`${name} (${size}, region)`, { ...setting, device, inputs: townInARegion }, steps);
  }
}

/** @type {(page: Page) => Promise<void>} Waits until the page has heard of its blob. */
export const ready = (page) => page.locator("#pattern[aria-invalid]").waitFor({ state: "attached" });

/** @type {(page: Page) => Promise<void>} Shows the whole form, which a phone folds away. */
export async function unfold(page) {
  if (await page.locator("#pattern").isHidden()) await page.click("#fold");
  if (await page.locator("#isochrone").isHidden()) await page.getByText("Options").click();
}

/** @type {(own: Element) => boolean} Runs in the page. */
function isOnTop(own) {
  const { left, top, width, height } = own.getBoundingClientRect();
  const found = document.elementFromPoint(left + width / 2, top + Math.min(height / 2, 20));
  return own.contains(found) || (getComputedStyle(own).pointerEvents === "none" && Boolean(found));
}

/** @type {(page: Page, selector: string) => Promise<void>} Fails unless it comes to show without scrolling. */
export async function assertInView(page, selector) {
  const element = page.locator(selector).first();
  await element.waitFor();
  // What shows may be an earlier answer, with the next one on its way.
  const deadline = Date.now() + 10_000;
  while (!(await element.evaluate(isOnTop))) {
    assert.ok(Date.now() < deadline, `${selector} is out of view`);
    await page.waitForTimeout(100);
  }
}

/** @type {(page: Page, colour: string, canvas?: string) => Promise<number>} How many pixels of the route, or of another canvas, have a colour. */
export async function pixels(page, colour, canvas = "#overlay") {
  await painted(page);
  return page.locator(canvas).evaluate(
    async (/** @type {HTMLCanvasElement} */ own, wanted) => {
      const canvas = await createImageBitmap(own);
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      copy?.drawImage(canvas, 0, 0);
      const data = copy?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      let count = 0;
      for (let at = 0; at < data.length; at += 4)
        count += Number(((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]) === wanted);
      return count;
    },
    parseInt(colour.slice(1), 16),
  );
}

/** @type {(page: Page) => Promise<string>} */
export async function backdrop(page) {
  await painted(page);
  return page.locator("#backdrop").evaluate((/** @type {HTMLCanvasElement} */ canvas) => canvas.toDataURL());
}

/** @type {(page: Page, words: string | RegExp) => Promise<void>} */
export const shown = (page, words) => page.getByText(words).filter({ visible: true }).first().waitFor();

/** @type {(page: Page) => Promise<number[]>} The centres of both pins. */
export async function pins(page) {
  await painted(page);
  const boxes = await Promise.all(["#from-pin", "#to-pin"].map((pin) => page.locator(pin).boundingBox()));
  return boxes.flatMap((box) => (box ? [box.x + box.width / 2, box.y + box.height / 2].map(Math.round) : []));
}
