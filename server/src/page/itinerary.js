// Lists the journeys of an answer as cards, with the legs under the chosen one.

import { chosenJourney, rememberJourney } from "./address.js";
import { badge, lateness } from "./badges.js";
import { button, find, make } from "./dom.js";
import { legList } from "./legs.js";
import { forVisitor } from "./messages.js";
import { note } from "./notes.js";
import { planPage } from "./offers.js";
import { heightProfile } from "./profile.js";
import { scheduleOf } from "./schedule.js";
import * as server from "./server.js";
import { clock, count, distance, minutes, price, weekday } from "./words.js";

/** @import { Offer, Page } from "./offers.js" */
/** @import { About, Route } from "./server.js" */

const section = find("itinerary", HTMLElement);

/** @param {Error} error */
const complain = (error) => note("itinerary", new Error(forVisitor(error.message)));

/** @param {Route} route */
function liveMarks({ legs }) {
  const rides = legs.flatMap(({ ride }) => ride ?? []);
  const delays = rides.flatMap(({ delay }) => delay ?? []);
  const alert = rides.some(({ alerts }) => alerts.length) ? [make("span", "late", "⚠ alert")] : [];
  return [...lateness(delays.length ? Math.max(...delays) : null), ...alert];
}

/**
 * @param {Route} route
 * @param {boolean} isTable
 * @param {string} today A journey on another day says so.
 */
function card(route, isTable, today) {
  const { depart, arrive, days, stages, minutes: total } = scheduleOf(route);
  const day = route.depart && !route.depart.startsWith(today) ? `${weekday(route.depart)} ` : "";
  const times = depart && `${day}${depart} – ${arrive}${days ? ` (+${count(days, "day")})` : ""}`;
  const extent = route.rides ? route.fare && price(route.fare) : route.meters && distance(route.meters);
  const worthABadge = stages.filter(({ leg, minutes }) => leg.ride || leg.place || minutes > 0 || stages.length === 1);
  const badges = isTable ? [] : worthABadge.map(({ leg }) => badge(leg));
  const headline = isTable
    ? [`Cost ${route.cost}`, times]
    : route.rides
      ? [times, minutes(total)]
      : [minutes(total), times];
  const marks = make("span", "badges", ...badges, ...liveMarks(route), make("span", "extent", extent || ""));
  return make("button", "choice", make("strong", "", headline[0]), make("span", "span", headline[1]), marks);
}

/** @param {Offer} offer */
async function download({ source }) {
  const href = URL.createObjectURL(await server.gpx(source));
  Object.assign(make("a", ""), { href, download: `${find("trip", HTMLElement).textContent || "route"}.gpx` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @type {(offer: Offer, about: About) => HTMLElement} */
function details(offer, about) {
  const gpx = about.bounds ? [button("link", "Download GPX", () => void download(offer).catch(complain))] : [];
  return make("div", "details", ...heightProfile(offer.route), legList(scheduleOf(offer.route)), ...gpx);
}

/**
 * @param {Page} page
 * @param {About} about
 * @param {(route: Route, isFirst: boolean) => void} onChoose Called at once, and for each click on a card.
 */
export function showItinerary(page, about, onChoose) {
  const { trip, outcome, offers } = page;
  const today = String(trip.depart ?? trip["arrive-by"] ?? "").slice(0, 10);
  const list = make("div", "");
  /** @type {(offer: Offer, chosen: HTMLElement, isFirst: boolean) => void} */
  const choose = (offer, chosen, isFirst) => {
    for (const own of list.querySelectorAll(".choice")) own.ariaPressed = String(own === chosen);
    list.querySelector(".details")?.remove();
    chosen.after(details(offer, about));
    rememberJourney(isFirst && offer.key !== chosenJourney() ? "" : offer.key);
    if (!isFirst) chosen.scrollIntoView({ block: "nearest" });
    onChoose(offer.route, isFirst);
  };
  const cardOf = (/** @type {Offer} */ offer) => {
    const own = card(offer.route, about.isTable, today);
    return Object.assign(own, { onclick: () => choose(offer, own, false) });
  };
  /** @type {(side: "earlier" | "later", words: string) => HTMLElement} */
  const more = (side, words) => {
    let cursor = page[side];
    const extend = async () => {
      const next = await planPage(trip, undefined, cursor ?? "");
      const cards = next.offers.map(cardOf);
      list[side === "earlier" ? "prepend" : "append"](...cards);
      cursor = next[side];
      own.hidden = !cursor || !cards.length;
      cards.at(side === "earlier" ? -1 : 0)?.focus();
      note("itinerary", cards.length ? undefined : `There is no ${side} journey.`);
    };
    const own = button("more", words, () => {
      own.disabled = true;
      void extend()
        .catch(complain)
        .finally(() => (own.disabled = false));
    });
    return Object.assign(own, { hidden: !cursor });
  };
  const cards = offers.map(cardOf);
  const live = outcome.live?.time ? [make("p", "live", `Live data as of ${clock(outcome.live.time)}`)] : [];
  const work = make("p", "work", `Engine: ${outcome.engine}, ${outcome.settled.toLocaleString("en")} settled`);
  list.append(...cards);
  section.replaceChildren(more("earlier", "Earlier"), list, more("later", "Later"), ...live, work);
  note("itinerary");
  // One who must arrive in time wants the last journey that does.
  const usual = "arrive-by" in trip && !("engine" in trip) ? offers.length - 1 : 0;
  const named = offers.findIndex(({ key }) => key === chosenJourney());
  const first = named < 0 ? usual : named;
  choose(offers[first], cards[first], true);
}

export const clearItinerary = () => section.replaceChildren();

/** @param {boolean} isBusy */
export const showBusy = (isBusy) => void (section.ariaBusy = String(isBusy));
