// Finds places by name on the page.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { SAMPLES, onPage, pins, shown, unfold } from "./harness.js";

/** @import { Page } from "playwright-core" */

/** @type {(page: Page, name: string | RegExp) => import("playwright-core").Locator} */
const offer = (page, name) => page.getByRole("listbox").getByRole("option", { name }).first();

onPage("two typed names and a place on the way give a route, which the address keeps", {}, async (page) => {
  assert.ok(!(await page.getByText("Searched by").isVisible()));
  await page.locator("#from").pressSequentially("12 high st");
  await offer(page, /^12 High Street/).waitFor();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await page.locator("#to").pressSequentially("town libr");
  await offer(page, /^Town Library/).click();
  await page.getByRole("button", { name: "Walk", exact: true }).click();
  await unfold(page);
  await page.selectOption("#errand", "Any pharmacy");
  await shown(page, /^visit .*Pharmacy/);
  const state = () => Promise.all(["#from", "#to", "#pattern"].map((field) => page.inputValue(field)));
  const typed = ["12 High Street, Quillhaven", "Town Library, Quillhaven", "walk @pharmacy walk"];
  assert.deepEqual(await state(), typed);
  assert.equal((await pins(page)).length, 4);
  await page.goto(page.url());
  await shown(page, /^visit .*Pharmacy/);
  assert.deepEqual(await state(), typed);
});

onPage("a pin gets a name, and a missing number is told", { query: "from=54.7081,2.0040" }, async (page) => {
  await shown(page, /^near \d+ High Street, Quillhaven$/);
  await page.fill("#to", "999 Mill Road");
  await page.keyboard.press("Enter");
  await shown(page, "Mill Road, Quillhaven: number 999 is not on the map");
});

/** @param {string} folder */
function carsAndMarkup(folder) {
  const map = fs.readFileSync(path.join(SAMPLES, "town.osm"), "utf8").replace("Town Library", "&lt;img src=x> Books");
  fs.writeFileSync(path.join(folder, "map.osm"), map);
  return ["--osm", path.join(folder, "map.osm"), "--layers", "car"];
}

onPage("offers stay text, and the choices suit the blob", { inputs: carsAndMarkup }, async (page) => {
  await page.fill("#from", "books");
  await offer(page, "<img src=x> Books").waitFor();
  assert.equal(await page.locator("#form img").count(), 0);
  await page.keyboard.press("Escape");
  assert.ok(await page.locator("#from-offers").isHidden());
  assert.deepEqual(await page.locator("#modes button").allTextContents(), ["Car"]);
  assert.deepEqual(await page.locator("#avoid label").allTextContents(), ["Tolls"]);
});

const NO_NAMES = { inputs: () => ["--osm", path.join(SAMPLES, "town.osm"), "--no-names"] };

onPage("a blob without names is asked for none", NO_NAMES, async (page) => {
  await page.mouse.click(1000, 400);
  await page.mouse.click(1150, 380);
  await page.locator(".leg").first().waitFor();
  assert.equal(await page.textContent("#from-place"), "");
});
