// Loads and compiles the WebAssembly module.

/** @typedef {WebAssembly.Module | BufferSource | URL | string} Source */

// Bundlers find a file by this very form.
export const packaged = () => new URL("../dist/wayword.wasm", import.meta.url);

/** @type {Map<string, Promise<WebAssembly.Module>>} By their addresses. */
const compiled = new Map();

/** @type {(address: string) => Promise<BufferSource>} */
async function read(address) {
  if (address.startsWith("file:")) {
    // A name that bundlers cannot see, so that they leave it to Node.js.
    const name = "node:fs/promises";
    const { readFile } = await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
    return readFile(new URL(address));
  }
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} answered ${response.status}; serve it, or give open() its \`wasm\``);
  return response.arrayBuffer();
}

/** @type {(source: Source) => Promise<WebAssembly.Module>} Each address is loaded once. */
export async function load(source) {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source !== "string" && !(source instanceof URL))
    return WebAssembly.compile(/** @type {BufferSource} */ (source));
  const address = String(source);
  const module = compiled.get(address) ?? read(address).then((bytes) => WebAssembly.compile(bytes));
  compiled.set(address, module);
  return module.catch((error) => {
    compiled.delete(address);
    throw error;
  });
}
