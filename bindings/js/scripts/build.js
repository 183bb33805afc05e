// Fills `dist/` with the WebAssembly module and the server's map page. `npm pack` runs it.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ cargo: string, flags: string[], env: Record<string, string> }} Toolchain */

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const ROOT = path.join(PACKAGE, "../..");
const TARGET = "wasm32-unknown-unknown";
const PROFILE = "web";

/** @type {(rustc: string, what: string, ...flags: string[]) => string} Empty if there is no such compiler. */
const told = (rustc, what, ...flags) =>
  spawnSync(rustc, ["--print", what, ...flags], { cwd: ROOT, encoding: "utf8" }).stdout?.trim() ?? "";

/** @type {(rustc: string) => boolean} */
const hasSource = (rustc) => fs.existsSync(path.join(told(rustc, "sysroot"), "lib/rustlib/src/rust/library"));

/** @returns {Record<string, string>} Debian's Rust has no linker for WebAssembly, but rustup's always has. */
function linker() {
  const rustups = path.join(told("rustc", "target-libdir"), "../bin/rust-lld");
  return { CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: fs.existsSync(rustups) ? rustups : "wasm-ld" };
}

/** @returns {Toolchain | undefined} rustup's target, or else a compiler that can build it from the library's source. */
function toolchain() {
  if (fs.existsSync(told("rustc", "target-libdir", "--target", TARGET))) return { cargo: "cargo", flags: [], env: {} };
  const folder = ["", "/usr/bin/"].find((folder) => hasSource(`${folder}rustc`));
  if (folder === undefined) return undefined;
  return {
    cargo: `${folder}cargo`,
    flags: ["-Zbuild-std=core,alloc"],
    env: { RUSTC_BOOTSTRAP: "1", RUSTC: `${folder}rustc`, ...linker() },
  };
}

/** @type {(message: string) => never} */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

/** @type {() => Buffer} */
function compile() {
  const remedy = `install Rust, then run \`rustup target add ${TARGET}\``;
  const { cargo, flags, env } = toolchain() ?? fail(`there is no Rust for WebAssembly; ${remedy}`);
  const folder = path.resolve(process.env.CARGO_TARGET_DIR ?? path.join(ROOT, "target"), "js");
  const what = ["--package", "wayword-js", "--target", TARGET, "--profile", PROFILE, "--target-dir", folder];
  // `npm pack` prints the package's name last, which callers read.
  const { status } = spawnSync(cargo, ["build", "--locked", ...what, ...flags], {
    cwd: ROOT,
    env: { ...process.env, ...env },
    stdio: ["ignore", process.stderr, process.stderr],
  });
  if (status !== 0) fail("the WebAssembly module did not build; see above");
  return fs.readFileSync(path.join(folder, TARGET, PROFILE, "wayword_js.wasm"));
}

const compiled = compile();
const dist = path.join(PACKAGE, "dist");
fs.rmSync(dist, { recursive: true, force: true });
fs.cpSync(path.join(ROOT, "server/src/page"), path.join(dist, "page"), { recursive: true });
fs.writeFileSync(path.join(dist, "wayword.wasm"), compiled);
for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) fs.copyFileSync(path.join(ROOT, name), path.join(PACKAGE, name));
