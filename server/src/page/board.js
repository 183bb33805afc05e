// The next departures from a stop. They take the itinerary's place until they are closed.

import { badge, lateness } from "./badges.js";
import { button, find, make } from "./dom.js";
import { boardTime } from "./form.js";
import { usesOf } from "./menu.js";
import { forVisitor } from "./messages.js";
import * as server from "./server.js";
import { clock, weekday } from "./words.js";

/** @import { Departure } from "./server.js" */

const section = find("board", HTMLElement);
let pending = new AbortController();
/** @type {Element | null} */
let opener = null;

export function closeBoard() {
  pending.abort();
  const hadFocus = section.contains(document.activeElement);
  section.hidden = true;
  if (hadFocus && opener instanceof HTMLElement) opener.focus();
}

/** @type {(departure: Departure, today: string) => HTMLElement} */
function row(departure, today) {
  const { depart, headsign, platform, is_cancelled: isCancelled, delay, alerts } = departure;
  const day = depart.startsWith(today) ? "" : weekday(depart);
  const facts = [day, platform && `platform ${platform}`, ...alerts.map(({ header }) => header)]
    .filter(Boolean)
    .join(" · ");
  const state = isCancelled ? [make("span", "late", "cancelled")] : lateness(delay);
  const goal = make("span", "goal", headsign, make("small", "", facts));
  return make(
    "li",
    isCancelled ? "cancelled" : "",
    make("time", "", clock(depart)),
    badge({ mode: "ride", ride: departure }),
    goal,
    ...state,
  );
}

/**
 * @param {string} stop A location.
 * @param {string} name
 * @param {Record<string, string>} when
 */
export async function showBoard(stop, name, when = boardTime()) {
  pending.abort();
  const { signal } = (pending = new AbortController());
  const answer = await server.departures({ stop, ...when }, signal).catch((/** @type {Error} */ error) => error);
  if (signal.aborted) return;
  const rows = answer instanceof Error ? [] : answer.departures.map((own) => row(own, when.depart.slice(0, 10)));
  const lack = answer instanceof Error ? forVisitor(answer.message) : "Nothing leaves from here within a day.";
  const close = Object.assign(button("tool", "×", closeBoard), { ariaLabel: "Close the departures" });
  const list = rows.length ? make("ol", "", ...rows) : make("p", "", lack);
  if (section.hidden) opener = document.activeElement;
  section.replaceChildren(
    make("div", "heading", make("h2", "", name), close),
    list,
    make("div", "chips", ...usesOf(stop)),
  );
  section.hidden = false;
  section.focus({ preventScroll: true });
  section.scrollIntoView({ block: "nearest" });
}

section.addEventListener("keydown", (event) => void (event.key === "Escape" && closeBoard()));
