// Builds blobs, serves them on loopback, and opens their pages in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const WAYWORD = process.env.WAYWORD ?? path.join(ROOT, "target/release/wayword");

/** @param {string[]} args */
export const wayword = (...args) => execFileSync(WAYWORD, args, { encoding: "utf8", stdio: "pipe" });

/**
 * @param {string} blob
 * @param {string[]} flags
 */
export async function serve(blob, ...flags) {
  const server = spawn(WAYWORD, ["serve", blob, "--port", "0", ...flags], { stdio: ["ignore", "pipe", "ignore"] });
  const exit = once(server, "exit");
  for await (const address of createInterface(server.stdout)) return { address, stop: () => (server.kill(), exit) };
  throw new Error(`wayword serve ${blob} did not start; run it by hand to see why`);
}

export function launch() {
  const onPath = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("chromium is not on PATH; install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * Waits until a zoom has ended, and the map has been painted for the view that shows.
 * @param {import("playwright-core").Page} page
 */
export async function painted(page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await page.locator('#surface[aria-busy="false"]').waitFor({ state: "attached" });
  await page.locator('#backdrop[aria-busy="false"][style*="scale(1)"]').waitFor({ state: "attached" });
}
