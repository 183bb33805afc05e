// The npm package as a user has it: packed, and installed outside the checkout. `.ci/page` does that.

import { spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

export const PROJECT = process.env.WAYWORD_PROJECT ?? "";
if (!PROJECT) throw new Error("set WAYWORD_PROJECT to a folder in which the packed package is installed");

const entry = createRequire(path.join(PROJECT, "index.js")).resolve("wayword");
/** @type {typeof import("../../bindings/js/lib/index.js")} */
export const { applyPatch, open, WaywordError } = await import(pathToFileURL(entry).href);

/** @param {string[]} words */
export const writePage = (...words) =>
  spawnSync(path.join(PROJECT, "node_modules/.bin/wayword-page"), words, { encoding: "utf8" });

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/**
 * A static host on loopback that allows no caching, and knows nothing of WebAssembly.
 * @param {string} folder
 * @param {(name: string, bytes: Buffer, response: http.ServerResponse) => unknown} send A test may slow it down.
 */
export async function host(folder, send = (_, bytes, response) => response.end(bytes)) {
  /** @type {string[]} */
  const asked = [];
  const server = http.createServer((request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const file = path.join(folder, pathname.replace(/\/$/, "/index.html"));
    asked.push(pathname);
    if (!fs.existsSync(file)) return void response.writeHead(404).end();
    const type = TYPES[path.extname(file)] ?? "application/octet-stream";
    const start = Number(/\d+/.exec(request.headers.range ?? "")?.[0] ?? 0);
    response.writeHead(start ? 206 : 200, { "content-type": type, "cache-control": "no-store" });
    send(pathname, fs.readFileSync(file).subarray(start), response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const stop = () => new Promise((done) => server.close(done).closeAllConnections());
  return { address: `http://127.0.0.1:${port}/`, asked, stop };
}
