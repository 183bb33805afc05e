// Lists the choices of an answer, and the legs of the chosen one.

import { coloured, find, make } from "./dom.js";
import { INK, lightness } from "./palette.js";
import { heightProfile } from "./profile.js";
import { legColour } from "./route.js";
import { clock, count, distance, duration, unbroken } from "./words.js";

/** @import { Answer, Leg, Route } from "./server.js" */

const section = find("itinerary", HTMLElement);

/** @param {Leg} leg */
function badge(leg) {
  const colour = legColour(leg);
  const element = coloured(make("span", "badge", leg.ride ? `${leg.ride.vehicle} ${leg.ride.line}` : leg.mode), colour);
  const own = colour === leg.ride?.color ? leg.ride.text_color : null;
  const isLegible = own && Math.abs(lightness(own) - lightness(colour)) > 0.35;
  element.style.color = isLegible ? own : lightness(colour) > 0.6 ? INK : "#fff";
  return element;
}

/** @type {(leg: Leg) => HTMLElement[]} The directions have each alert's headline. These have the rest. */
const alertDetails = (leg) =>
  (leg.ride?.alerts ?? [])
    .filter(({ header, description }) => header && description)
    .map(({ header, description }) => make("details", "alert", make("summary", "", header), description));

/**
 * @param {Route} route
 * @param {boolean} isTable
 */
function summary(route, isTable) {
  const times = route.depart && `${clock(route.depart)} – ${clock(route.arrive)}`;
  const days = Math.round(
    (Date.parse(route.arrive?.slice(0, 10) ?? "") - Date.parse(route.depart?.slice(0, 10) ?? "")) / 864e5,
  );
  const span = [times && times + (days ? ` (+${count(days, "day")})` : ""), route.meters && distance(route.meters)];
  const total = make("strong", "", isTable ? `Cost ${route.cost}` : duration(route.cost));
  const badges = isTable ? [] : [make("span", "badges", ...route.legs.map(badge))];
  return make("button", "choice", total, make("span", "span", span.filter(Boolean).join(" · ")), ...badges);
}

/**
 * @param {Leg} leg
 * @param {number} number
 * @param {Leg[]} legs
 */
function legItem(leg, number, legs) {
  const [title, ...details] = leg.directions.map(unbroken);
  const list = make("ul", "", ...details.map((line) => make("li", "", line)));
  const body = coloured(make("div", `leg ${leg.mode}`), legColour(leg));
  if (leg.mode === "edges") body.append(...leg.directions.map((line) => make("div", "", line)));
  else if (leg.ride || details.length === 0) body.append(make("p", "", title), list);
  // A journey of several legs shows its outline first.
  else body.append(Object.assign(make("details", "", make("summary", "", title), list), { open: legs.length === 1 }));
  body.append(...alertDetails(leg));
  const wait = legs[number + 1]?.wait ?? 0;
  if (wait >= 1) body.append(make("p", "wait", `wait ${duration(wait)}`));
  return make("li", "", make("time", "", clock(leg.depart)), body);
}

/** @type {(time: string | null, words: string) => HTMLElement} A point in time that is no leg. */
const mark = (time, words) =>
  make("li", "", make("time", "", clock(time)), coloured(make("div", "leg end", make("p", "", words)), INK));

/** @param {Route} route */
function legItems({ legs, depart, arrive }) {
  const wait = legs[0]?.wait >= 1 ? [mark(depart, `wait ${duration(legs[0].wait)}`)] : [];
  return [...wait, ...legs.map(legItem), mark(arrive, legs.length ? "arrive" : "already there")];
}

/**
 * @param {Answer} answer
 * @param {boolean} isTable
 * @param {(route: Route) => void} onChoose Called at once with the first.
 */
export function showItinerary(answer, isTable, onChoose) {
  const routes = [answer, ...answer.choices];
  const [buttons, legs] = [routes.map((route) => summary(route, isTable)), make("ol", "legs")];
  const hills = make("div", "");
  const choose = (/** @type {number} */ chosen) => {
    buttons.forEach((button, number) => (button.ariaPressed = String(number === chosen)));
    hills.replaceChildren(...heightProfile(routes[chosen]));
    legs.replaceChildren(...legItems(routes[chosen]));
    onChoose(routes[chosen]);
  };
  buttons.forEach((button, number) => (button.onclick = () => choose(number)));
  const work = make("p", "work", `Engine: ${answer.engine}, ${answer.settled.toLocaleString("en")} settled`);
  const live = answer.live?.time ? [make("p", "live", `Live data as of ${clock(answer.live.time)}`)] : [];
  section.replaceChildren(...buttons, hills, legs, ...live, work);
  choose(0);
}

export const clearItinerary = () => section.replaceChildren();

/** @param {boolean} isBusy */
export const showBusy = (isBusy) => void (section.ariaBusy = String(isBusy));
