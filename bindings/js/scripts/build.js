// Fills `dist/` with the two WebAssembly modules and the server's map page. `npm pack` runs it.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ cargo: string, flags: string[], env: Record<string, string> }} Toolchain */

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const ROOT = path.join(PACKAGE, "../..");
const TARGET = "wasm32-unknown-unknown";
const PROFILE = "web";
/** By their names in `dist/`, with their cargo features. */
const MODULES = { "wayword.wasm": "", "wayword-full.wasm": "full" };
/** Inlining the smallest functions saves a quarter of a query's time. The other three take back the bytes that it adds. */
const LLVM_FLAGS = ["inline-threshold=30", "inline-call-penalty=0", "inline-max-stacksize=128", "disable-lsr"];
/** The data lies above the stack, and an address under 1 MiB takes a byte less. */
const LINKER_FLAGS = ["-zstack-size=786432", "--compress-relocations"];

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

/** @type {(features: string) => Buffer} */
function compile(features) {
  const remedy = `install Rust, then run \`rustup target add ${TARGET}\``;
  const { cargo, flags, env } = toolchain() ?? fail(`there is no Rust for WebAssembly; ${remedy}`);
  const folder = path.resolve(process.env.CARGO_TARGET_DIR ?? path.join(ROOT, "target"), "js");
  const what = ["--package", "wayword-js", "--target", TARGET, "--profile", PROFILE, "--target-dir", folder];
  const codegen = [
    ...LLVM_FLAGS.map((flag) => `-Cllvm-args=-${flag}`),
    ...LINKER_FLAGS.map((flag) => `-Clink-arg=${flag}`),
  ];
  // `npm pack` prints the package's name last, which callers read.
  const { status } = spawnSync(
    cargo,
    ["rustc", "--locked", ...what, "--features", features, ...flags, "--", ...codegen],
    {
      cwd: ROOT,
      env: { ...process.env, ...env },
      stdio: ["ignore", process.stderr, process.stderr],
    },
  );
  if (status !== 0) fail("the WebAssembly module did not build; see above");
  return fs.readFileSync(path.join(folder, TARGET, PROFILE, "wayword_js.wasm"));
}

const compiled = Object.entries(MODULES).map(([name, features]) => ({ name, bytes: compile(features) }));
const dist = path.join(PACKAGE, "dist");
fs.rmSync(dist, { recursive: true, force: true });
fs.cpSync(path.join(ROOT, "server/src/page"), path.join(dist, "page"), { recursive: true });
for (const { name, bytes } of compiled) fs.writeFileSync(path.join(dist, name), bytes);
for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) fs.copyFileSync(path.join(ROOT, name), path.join(PACKAGE, name));
