#!/usr/bin/env node
// Writes a folder with the map page and a blob, for any static host.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { open } from "../lib/index.js";

/** @import { Edition } from "../site/edition.js" */

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const EDITION = "edition.json";
const WASM = "dist/wayword.wasm";
const KEEPER = "keeper.js";
const USAGE = `Usage: wayword-page BLOB FOLDER

Writes a map page that plans routes on the blob in the browser. Put the folder on any static host.
After the first visit it works with no network. A folder that an earlier call has written is replaced.`;

/** @type {(bytes: Uint8Array | string) => import("node:crypto").Hash} */
const sha256 = (bytes) => createHash("sha256").update(bytes);

/** @type {(name: string) => Buffer} */
const packaged = (name) => fs.readFileSync(path.join(PACKAGE, name));

/** @returns {Map<string, Uint8Array | string>} By their names in the folder. */
function pageFiles() {
  const files = new Map([[WASM, packaged(WASM)]]);
  // The site's files come after the server's, so that its `transport.js` replaces theirs.
  for (const [from, to] of Object.entries({ "dist/page": "page", site: "page", lib: "lib" })) {
    const names = fs.readdirSync(path.join(PACKAGE, from)).sort();
    for (const name of names.filter((name) => !name.endsWith(".d.ts"))) {
      // A service worker reaches only what lies beside and below it.
      files.set(["index.html", KEEPER].includes(name) ? name : `${to}/${name}`, packaged(`${from}/${name}`));
    }
  }
  return files;
}

/** @param {Uint8Array} blob */
function siteFiles(blob) {
  const files = pageFiles();
  // A new blob has a new name, so that no cache gives the old one for it.
  const blobName = `${sha256(blob).digest("hex").slice(0, 16)}.wayword`;
  const name = [...files.values()].reduce((hash, content) => hash.update(content), sha256(blobName));
  // Some hosts add to a page.
  const checked = [...new Map(files).set(blobName, blob)].filter(([name]) => !["index.html", KEEPER].includes(name));
  const integrity = (/** @type {Uint8Array | string} */ bytes) => `sha256-${sha256(bytes).digest("base64")}`;
  /** @type {Edition} */
  const edition = {
    name: name.digest("hex").slice(0, 16),
    blob: blobName,
    blobBytes: blob.length,
    files: [...files.keys(), blobName, EDITION].filter((name) => name !== KEEPER),
    integrity: Object.fromEntries(checked.map(([name, content]) => [name, integrity(content)])),
  };
  // A browser looks for a new edition by comparing this file's bytes.
  files.set(
    KEEPER,
    String(files.get(KEEPER)).replace('"WRITTEN_BY_WAYWORD_PAGE"', JSON.stringify(JSON.stringify(edition))),
  );
  return files.set(blobName, blob).set(EDITION, JSON.stringify(edition));
}

/** @type {(folder: string) => string[]} What an earlier call has written there. */
function writtenBefore(folder) {
  try {
    return [...JSON.parse(fs.readFileSync(path.join(folder, EDITION), "utf8")).files, KEEPER];
  } catch {
    return [];
  }
}

/** @type {(folder: string, below?: string) => string[]} */
const filesIn = (folder, below = "") =>
  fs
    .readdirSync(path.join(folder, below), { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesIn(folder, `${below}${entry.name}/`) : [below + entry.name]));

/** @param {string} folder */
function checkReplaceable(folder) {
  if (!fs.statSync(folder).isDirectory()) throw new Error(`${folder} is a file; name a folder`);
  const ours = writtenBefore(folder);
  const foreign = filesIn(folder).find((name) => !ours.includes(name));
  if (foreign) throw new Error(`${folder} holds ${foreign}, which would be lost; name a new or an empty folder`);
}

/**
 * The folder appears whole or not at all.
 * @param {Map<string, Uint8Array | string>} files
 * @param {string} given
 */
function publish(files, given) {
  const exists = fs.existsSync(given);
  const folder = exists ? fs.realpathSync(given) : path.resolve(given);
  if (exists) checkReplaceable(folder);
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const scratch = fs.mkdtempSync(`${folder}.draft-`);
  const draft = path.join(scratch, "new");
  const old = path.join(scratch, "old");
  try {
    for (const [name, content] of files) {
      fs.mkdirSync(path.dirname(path.join(draft, name)), { recursive: true });
      fs.writeFileSync(path.join(draft, name), content);
    }
    if (exists) fs.renameSync(folder, old);
    fs.renameSync(draft, folder);
  } finally {
    if (!fs.existsSync(folder) && fs.existsSync(old)) fs.renameSync(old, folder);
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/** @param {string} file */
async function readBlob(file) {
  if (!fs.existsSync(file)) throw new Error(`${file}: no such file; check the path, or make it with \`wayword build\``);
  try {
    const blob = fs.readFileSync(file);
    await open(blob);
    return blob;
  } catch (error) {
    throw new Error(`${file}: ${/** @type {Error} */ (error).message}`);
  }
}

/** @param {string[]} words */
async function main(words) {
  if (words.includes("--help") || words.includes("-h")) return console.log(USAGE);
  if (words.length !== 2 || words.some((word) => word.startsWith("-")))
    throw new Error(`give a blob and a folder\n\n${USAGE}`);
  const [file, folder] = words;
  const blob = await readBlob(file);
  publish(siteFiles(blob), folder);
  console.log(`Wrote ${folder} with a blob of ${(blob.length / 1e6).toFixed(1)} MB. Serve it over HTTPS.`);
}

main(process.argv.slice(2)).catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
});
