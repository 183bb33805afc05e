#!/usr/bin/env node
// Writes a folder with the map page and a blob, for any static host.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { applyPatch, open } from "../lib/index.js";
import { EDITION, KEEPER, editionIn, publish } from "./folder.js";

/** @import { Edition } from "../site/edition.js" */
/** @typedef {{ base: string, bytes: Uint8Array }} Patch */

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const WASM = "dist/wayword.wasm";
const USAGE = `Usage: wayword-page BLOB FOLDER [--patch FILE]

Writes a map page that plans routes on the blob in the browser. Put the folder on any static host.
After the first visit it works with no network. A folder that an earlier call has written is replaced.
With a patch from that folder's blob to the new one, a visitor who has the old map downloads only the patch.`;
/** @type {Record<string, string>} */
const FAULTS = {
  ENOENT: "no such file or folder; check the path",
  EISDIR: "this is a folder; name a file",
  ENOTDIR: "a part of this path is a file; name another folder",
  EEXIST: "a part of this path is a file; name another folder",
  EACCES: "permission denied; choose another place, or change its permissions",
  EROFS: "this place cannot be written to; choose another",
  ENOSPC: "the disk is full; make room, and try again",
};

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

/** @type {(blob: Uint8Array, patch?: Patch) => Map<string, Uint8Array | string>} */
function siteFiles(blob, patch) {
  const files = pageFiles();
  // A new blob has a new name, so that no cache gives the old one for it.
  const blobName = `${sha256(blob).digest("hex").slice(0, 16)}.wayword`;
  const name = [...files.values()].reduce((hash, content) => hash.update(content), sha256(blobName));
  const listed = [...files.keys(), blobName, EDITION].filter((name) => name !== KEEPER);
  const patchName = blobName.replace(/wayword$/, "patch");
  if (patch) files.set(patchName, patch.bytes);
  // Some hosts add to a page.
  const checked = [...new Map(files).set(blobName, blob)].filter(([name]) => !["index.html", KEEPER].includes(name));
  const integrity = (/** @type {Uint8Array | string} */ bytes) => `sha256-${sha256(bytes).digest("base64")}`;
  /** @type {Edition} */
  const edition = {
    name: name.digest("hex").slice(0, 16),
    blob: blobName,
    blobBytes: blob.length,
    moduleBytes: packaged(WASM).length,
    patch: patch && { name: patchName, base: patch.base },
    files: listed,
    integrity: Object.fromEntries(checked.map(([name, content]) => [name, integrity(content)])),
  };
  // A browser looks for a new edition by comparing this file's bytes.
  files.set(
    KEEPER,
    String(files.get(KEEPER)).replace('"WRITTEN_BY_WAYWORD_PAGE"', JSON.stringify(JSON.stringify(edition))),
  );
  return files.set(blobName, blob).set(EDITION, JSON.stringify(edition));
}

/**
 * Puts a fault of the file system into words.
 * @template T
 * @param {string} place
 * @param {() => T | Promise<T>} act
 */
async function at(place, act) {
  try {
    return await act();
  } catch (error) {
    const { code = "", message } = /** @type {NodeJS.ErrnoException} */ (error);
    throw new Error(message.startsWith(place) ? message : `${place}: ${FAULTS[code] ?? message}`);
  }
}

/** @param {string} file */
async function readBlob(file) {
  if (!fs.existsSync(file)) throw new Error(`${file}: no such file; check the path, or make it with \`wayword build\``);
  const blob = fs.readFileSync(file);
  await open(blob);
  return blob;
}

/** @type {(file: string, folder: string, blob: Buffer) => Promise<Patch>} It is tried here, so that no visitor gets a bad one. */
async function readPatch(file, folder, blob) {
  const [bytes, base] = [fs.readFileSync(file), editionIn(folder)?.blob];
  if (!base) throw new Error(`${folder} holds no earlier page that it could patch; leave out --patch`);
  const old = path.join(folder, base);
  const patched = await applyPatch(fs.readFileSync(old), bytes).catch(() => new Uint8Array());
  if (!blob.equals(patched))
    throw new Error(`it does not lead from the page's blob to the new one; make it with \`wayword diff\` from ${old}`);
  return { base, bytes };
}

/** @param {string[]} args */
async function main(args) {
  if (args.includes("--help") || args.includes("-h")) return console.log(USAGE);
  const flag = args.indexOf("--patch");
  const [words, patchFile] =
    flag < 0 ? [args] : [[...args.slice(0, flag), ...args.slice(flag + 2)], args[flag + 1] ?? ""];
  if (words.length !== 2 || words.some((word) => !word || word.startsWith("-")) || patchFile === "")
    throw new Error(`give a blob and a folder\n\n${USAGE}`);
  const [file, folder] = words;
  const blob = await at(file, () => readBlob(file));
  const patch = patchFile === undefined ? undefined : await at(patchFile, () => readPatch(patchFile, folder, blob));
  await at(folder, () => publish(siteFiles(blob, patch), folder));
  console.log(`Wrote ${folder} with a blob of ${(blob.length / 1e6).toFixed(1)} MB. Serve it over HTTPS.`);
}

main(process.argv.slice(2)).catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
});
