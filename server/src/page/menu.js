// Asks what a tap on the map means, once there is a route that it might otherwise wipe.

import { button, find } from "./dom.js";
import { ends } from "./ends.js";

/** @import { Pair } from "./view.js" */

const menu = find("menu", HTMLElement);
const surface = find("surface", HTMLElement);

/** Whether it was open. */
export function closeMenu() {
  const wasOpen = !menu.hidden;
  if (menu.contains(document.activeElement)) surface.focus({ preventScroll: true });
  menu.hidden = true;
  return wasOpen;
}

/** @param {string} location */
export const usesOf = (location) => [
  button("", "Start here", () => ends.set(0, location)),
  button("", "Stop here on the way", () => ends.addStop(location)),
  button("", "End here", () => ends.set(ends.fields.length - 1, location)),
];

/** @type {(pixel: Pair, location: string) => void} */
export function openMenu([x, y], location) {
  const uses = usesOf(location);
  menu.replaceChildren(...uses);
  menu.hidden = false;
  menu.style.left = `${Math.max(0, Math.min(x, surface.clientWidth - menu.offsetWidth))}px`;
  menu.style.top = `${Math.max(0, Math.min(y, surface.clientHeight - menu.offsetHeight))}px`;
  uses[0].focus({ preventScroll: true });
}

menu.addEventListener("keydown", (event) => void (event.key === "Escape" && closeMenu()));
