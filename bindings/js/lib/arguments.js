// Turns JavaScript's values into the text and the bytes that the module takes. What they mean is up to the module.

/** @type {(name: string, value: unknown, remedy: string) => TypeError} */
function wrongType(name, value, remedy) {
  const kind = value === null || typeof value !== "object" ? String(value) : `a ${value.constructor?.name ?? "object"}`;
  return new TypeError(`${name} cannot be ${kind.slice(0, 60)}; give ${remedy}`);
}

/** @type {(moment: Date) => string} A blob without a zone goes by this machine's clock. */
const onTheClock = (moment) =>
  new Date(moment.getTime() - 60_000 * moment.getTimezoneOffset()).toISOString().slice(0, -1);

/** @type {(name: string, value: unknown, hasZone: boolean) => string} */
function text(name, value, hasZone) {
  if (["string", "number", "boolean"].includes(typeof value)) return String(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return hasZone ? value.toISOString() : onTheClock(value);
  if (name === "avoid" && value && typeof value === "object") return JSON.stringify(value);
  throw wrongType(name, value, "text, a number, a flag, or a list of those");
}

/** @type {(name: string, value: unknown, hasZone: boolean) => string | string[]} */
function texts(name, value, hasZone) {
  if (!Array.isArray(value)) return text(name, value, hasZone);
  // Its two numbers would count as two locations, and nobody agrees on which comes first.
  if (["from", "to", "near", "via", "stop"].includes(name) && value.some((item) => typeof item === "number"))
    throw wrongType(name, value, 'text such as "45.4642,9.19"');
  return Array.from(value, (item) => text(name, item, hasZone));
}

/** @type {(parameters: unknown) => [string, unknown][]} What is `undefined` or `null` is not given. */
function given(parameters) {
  if (!parameters || typeof parameters !== "object" || Array.isArray(parameters))
    throw wrongType("the parameters", parameters, "an object");
  return Object.entries(parameters).filter(([, value]) => value !== undefined && value !== null);
}

/** @type {(parameters: unknown, hasZone: boolean) => string[][]} A list gives its parameter once for each item. */
export const pairs = (parameters, hasZone) =>
  given(parameters).flatMap(([name, value]) => [texts(name, value, hasZone)].flat().map((item) => [name, item]));

/** @type {(parameters: unknown, hasZone: boolean) => string} The body of a POST. Its `sum` holds named lists of numbers. */
export function json(parameters, hasZone) {
  const members = given(parameters).map(([name, value]) => [
    name,
    name === "sum" ? value : texts(name, value, hasZone),
  ]);
  return JSON.stringify(Object.fromEntries(members));
}

/** @type {(name: string, value: unknown) => Uint8Array} */
export function bytes(name, value) {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  // `instanceof` would miss one from another realm.
  if (/^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value)))
    return new Uint8Array(/** @type {ArrayBuffer} */ (value));
  throw wrongType(name, value, "its bytes, as a Uint8Array or an ArrayBuffer");
}

/** @type {(name: string, value: unknown, most: number) => number} 0 if it is not given. */
export function cap(name, value, most) {
  if (value === undefined) return 0;
  if (typeof value === "number" && Number.isInteger(value) && value > 0 && value <= most) return value;
  throw wrongType(name, value, `a whole number from 1 to ${most}`);
}
