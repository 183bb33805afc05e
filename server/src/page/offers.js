// Asks for the routes of a trip: the pages of a plan if it has rides, and otherwise the best route with its choices.

import { chosenJourney } from "./address.js";
import * as server from "./server.js";

/** @import { Outcome, Parameters, Route } from "./server.js" */
/** @typedef {{ route: Route, key: string, source: Parameters }} Offer `source` asks for this route alone. */
/** @typedef {{ trip: Parameters, outcome: Outcome, offers: Offer[], earlier: string | null, later: string | null }} Page */

/** @type {(trip: Parameters, signal?: AbortSignal, cursor?: string) => Promise<Page>} */
export async function planPage(trip, signal, cursor) {
  const asked = cursor ? { ...trip, page: cursor } : trip;
  const outcome = await server.plan(asked, signal);
  const offers = outcome.journeys.map((route, number) => ({
    route,
    key: `${route.depart?.slice(0, 16)}_${route.rides}`,
    source: { ...asked, journey: String(number) },
  }));
  return { trip, outcome, offers, earlier: outcome.earlier, later: outcome.later };
}

/** @type {(trip: Parameters, signal: AbortSignal) => Promise<Page>} Only a route has an engine. */
export async function firstPage(trip, signal) {
  if ("engine" in trip) {
    const outcome = await server.route(trip, signal);
    const routes = outcome.status === "ok" ? [outcome, ...outcome.choices] : [];
    const offers = routes.map((route, number) => ({
      route,
      key: String(number),
      source: { ...trip, choice: String(number) },
    }));
    return { trip, outcome, offers, earlier: null, later: null };
  }
  const page = await planPage(trip, signal);
  const hasChosen = (/** @type {Page} */ { offers }) => offers.some(({ key }) => key === chosenJourney());
  if (!chosenJourney().includes("_") || hasChosen(page)) return page;
  // The address names a journey of another page.
  const timeless = Object.entries(trip).filter(([name]) => name !== "arrive-by");
  const itsOwn = await planPage(
    { ...Object.fromEntries(timeless), depart: chosenJourney().split("_")[0] },
    signal,
  ).catch(() => page);
  return hasChosen(itsOwn) ? itsOwn : page;
}
