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
