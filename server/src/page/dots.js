// Reads the points that `dots.rs` writes.

import { Reader } from "./vector.js";
import { project } from "./view.js";

/** @param {ArrayBuffer} buffer */
export function readDots(buffer) {
  const reader = new Reader(new Uint8Array(buffer));
  let lon = 0;
  let lat = 0;
  return Array.from({ length: reader.signed() }, () => {
    lon += reader.signed();
    lat += reader.signed();
    return project([lon / 1e6, lat / 1e6]);
  });
}

/** @type {(buffer: ArrayBuffer) => number} */
export const countDots = (buffer) => new Reader(new Uint8Array(buffer)).signed();
