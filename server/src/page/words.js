// Figures as a traveller would say them.

/** @type {(meters: number) => string} */
export const distance = (meters) =>
  meters < 995 ? `${Math.round(meters)} m` : `${Number((meters / 1000).toFixed(1))} km`;

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
}

/** @type {(text: string) => string} Keeps each number on one line with its unit. */
export const unbroken = (text) => text.replace(/(\d) (?=(?:k?m|s|min|h|stops?)\b)/g, "$1\u00a0");

/** @type {(time: string | null) => string} */
export const clock = (time) => time?.slice(11, 16) ?? "";

/** @type {(number: number, noun: string) => string} */
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** @type {(whole: number) => string} */
export const minutes = (whole) => (whole ? duration(60 * whole) : "under 1 min");

/** @type {(time: string) => string} */
export const weekday = (time) => new Date(`${time}Z`).toLocaleDateString("en", { weekday: "short", timeZone: "UTC" });

/** @type {(fare: { amount: string, currency: string }) => string} */
export const price = ({ amount, currency }) =>
  /^[A-Z]{3}$/.test(currency)
    ? Number(amount).toLocaleString("en", { style: "currency", currency })
    : `${amount} ${currency}`;

/** @type {(position: [number, number], digits?: number) => string} */
export const positionText = ([lon, lat], digits = 5) => `${lat.toFixed(digits)},${lon.toFixed(digits)}`;

/** @type {(text: string, isTable: boolean) => string} Turns `15, 30` or `15 minutes` into what the API takes. */
export function limitsOf(text, isTable) {
  const units = text.toLowerCase().replace(/\s*(h|m|s)(?:ours?|rs?|inutes?|ins?|econds?|ecs?)?(?![a-z])\.?/g, "$1");
  const limits = units
    .replace(/h\s+(?=\d+m)/g, "h")
    .split(/[\s,;]+|\band\b/)
    .filter(Boolean);
  return limits.map((limit) => (!isTable && /^[\d.]+$/.test(limit) ? `${limit}m` : limit)).join(",");
}
