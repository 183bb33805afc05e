// How each kind of thing is drawn, and from how far away. Tiles hold no more than `tiles/detail.rs` allows.

export const PAPER = "#f2f0eb";
export const INK = "#1f2937";
export const SEARCHED = "#e11d74";
export const WATER = "#aad3e8";
export const FONT = "Inter, system-ui, sans-serif";

/**
 * @typedef {object} Pen
 * @property {string[]} kinds
 * @property {number} until The metres a pixel at which it is left out.
 * @property {number} meters Its width on the ground.
 * @property {number} pixels Its least width.
 * @property {string} colour
 * @property {string} [fill] Once it is wide enough, `colour` becomes the edge of this.
 * @property {number} [named] The metres a pixel below which it is labelled.
 */

// prettier-ignore
/** @type {Pen[]} From the bottom up. The first also draws any street that no other does. */
export const PENS = [
  { kinds: [], until: 5, meters: 1, pixels: 1, colour: "#dcd7cc", named: 0.8 },
  { kinds: ["cycleway"], until: 8, meters: 1.5, pixels: 1, colour: "#bfd6bf", named: 0.8 },
  { kinds: ["service", "track", "busway"], until: 9, meters: 4, pixels: 1, colour: "#dedad1", fill: "#fbfaf8", named: 1 },
  { kinds: ["ferry"], until: Infinity, meters: 0, pixels: 1.5, colour: "#7fb0d4", named: 8 },
  { kinds: ["pedestrian"], until: 20, meters: 7, pixels: 1, colour: "#d6d2c9", fill: "#f8f7f4", named: 2 },
  { kinds: ["residential", "living_street", "unclassified", "road"], until: 60, meters: 11, pixels: 1, colour: "#d3cfc6", fill: "#fff", named: 2.6 },
  { kinds: ["tertiary"], until: 150, meters: 15, pixels: 1, colour: "#bfbab0", fill: "#fff", named: 4.5 },
  { kinds: ["secondary"], until: 400, meters: 17, pixels: 1.4, colour: "#bdb5a4", fill: "#fffdf3", named: 8 },
  { kinds: ["primary"], until: 1000, meters: 19, pixels: 1.8, colour: "#cfb98c", fill: "#fdf3d7", named: 11 },
  { kinds: ["trunk", "motorway"], until: Infinity, meters: 21, pixels: 2, colour: "#dcae7c", fill: "#fbe0b8", named: 14 },
  { kinds: ["edge"], until: Infinity, meters: 4, pixels: 1, colour: "#a39d91" },
];

/** @type {Record<string, string>} */
const COLOURS = {
  walk: "#556070",
  bike: "#15803d",
  rental: "#0c7c73",
  car: "#2563eb",
  edges: "#2563eb",
  visit: "#a21caf",
  stay: "#a21caf",
  bus: "#0a72a3",
  tram: "#b9530a",
  metro: "#d6242f",
  rail: "#7038d1",
  ferry: "#0e7490",
};

/** @type {(modeOrVehicle: string) => string} */
export const colourOf = (modeOrVehicle) => COLOURS[modeOrVehicle] ?? "#8a5a2b";

/** @type {(colour: string) => number} From 0 to 1, for `#rrggbb`. */
export const lightness = (colour) =>
  [0.299, 0.587, 0.114].reduce((sum, share, at) => sum + share * parseInt(colour.substr(1 + 2 * at, 2), 16), 0) / 255;

/** @type {(colour: string) => number} As WCAG defines it. */
const luminance = (colour) =>
  [0.2126, 0.7152, 0.0722].reduce((sum, share, at) => {
    const value = parseInt(colour.substr(1 + 2 * at, 2), 16) / 255;
    return sum + share * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  }, 0);

/** @type {(...colours: [string, string]) => number} From 1 to 21. */
export function contrast(...colours) {
  const levels = colours.map((colour) => luminance(colour) + 0.05);
  return Math.max(...levels) / Math.min(...levels);
}

/** @type {Record<string, number>} The metres a pixel below which a vehicle's stops show. Their names need less. */
const STOPS_UNTIL = { rail: 45, ferry: 45, metro: 30, tram: 6 };

/** @type {(vehicle: string) => number} */
export const stopsUntil = (vehicle) => STOPS_UNTIL[vehicle] ?? 4;

/** @type {(rank: number, count: number) => string} The widest isochrone has rank 0, and is the coolest. */
export const bandColour = (rank, count) => `oklch(68% 0.15 ${255 - (175 * rank) / Math.max(count - 1, 1)})`;
