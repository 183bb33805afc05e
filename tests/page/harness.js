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
 * @param {{ inputs?: (folder: string) => string[], flags?: string[], query?: string, device?: BrowserContextOptions }} setting
 * @param {(page: Page, blob: string) => Promise<void>} steps
 */
export function onPage(name, { inputs = () => TOWN, flags = [], query = "", device }, steps) {
  // A script in the page has no limit of its own.
  test(name, { timeout: 120_000 }, async (context) => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "wayword-"));
    const blob = path.join(folder, "test.wayword");
    wayword("build", ...inputs(folder), "--output", blob);
    const server = await serve(blob, ...flags);
    context.after(() => server.stop().then(() => fs.rmSync(folder, { recursive: true })));
    const browser = await launch();
    context.after(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, ...device });
    /** @type {string[]} */
    const complaints = [];
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.context().on("request", (own) => own.url().startsWith(server.address) || complaints.push(own.url()));
    await page.goto(`${server.address}?${query}`);
    await page.locator("#declared [aria-pressed]").first().waitFor();
    await painted(page);
    await steps(page, blob);
    assert.deepEqual(complaints, []);
  });
}

/** @type {(page: Page, colour: string) => Promise<number>} How many pixels of the route have a colour. */
export async function pixels(page, colour) {
  await painted(page);
  return page.locator("#overlay").evaluate(
    (/** @type {HTMLCanvasElement} */ canvas, wanted) => {
      const data = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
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
export const shown = (page, words) => page.getByText(words).first().waitFor();

/** @type {(page: Page) => Promise<number[]>} The centres of both pins. */
export async function pins(page) {
  await painted(page);
  const boxes = await Promise.all(["#from-pin", "#to-pin"].map((pin) => page.locator(pin).boundingBox()));
  return boxes.flatMap((box) => (box ? [box.x + box.width / 2, box.y + box.height / 2].map(Math.round) : []));
}
