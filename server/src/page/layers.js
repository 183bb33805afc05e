// The three things that a query puts on the map: its route, what was searched for it, and its isochrones.

import { countDots } from "./dots.js";
import { ends } from "./ends.js";
import { adaptFold } from "./fold.js";
import { clearItinerary, showBusy, showItinerary } from "./itinerary.js";
import { adviceOn, adviceOnNoRoute, forVisitor } from "./messages.js";
import { legend, note } from "./notes.js";
import { firstPage } from "./offers.js";
import { SEARCHED, bandColour } from "./palette.js";
import * as server from "./server.js";
import { count, duration } from "./words.js";

/** @import { MapView } from "./map.js" */
/** @import { Page } from "./offers.js" */
/** @import { About, Isochrone, Parameters, Route } from "./server.js" */
/** @typedef {{ about: About, parameters: Parameters | null, keepsView: boolean }} Occasion */

/** The pattern's field and the lack of a route tell these in their own words. */
const TOLD_ELSEWHERE = /^(?:after a space|the pattern cuts)/;

/**
 * Asks only when its question has changed, and shows only the answer to the latest.
 * @template T
 */
class Layer {
  #asked = "";
  #pending = new AbortController();

  /**
   * @param {string} topic
   * @param {(parameters: Parameters, signal: AbortSignal) => Promise<T>} ask
   * @param {(answer: T | null, occasion: Occasion) => void} show
   */
  constructor(topic, ask, show) {
    this.topic = topic;
    this.ask = ask;
    this.show = show;
  }

  forget() {
    this.#asked = "";
  }

  /**
   * @param {Parameters | null} parameters `null` hides it.
   * @param {About} about
   * @param {boolean} keepsView
   */
  async update(parameters, about, keepsView) {
    const question = JSON.stringify([parameters, about.edition]);
    if (question === this.#asked) return;
    this.#pending.abort();
    const { signal } = (this.#pending = new AbortController());
    this.#asked = question;
    const answer = await (parameters && this.ask(parameters, signal).catch((/** @type {Error} */ error) => error));
    const advice = answer instanceof Error && !signal.aborted ? await adviceOn(answer) : undefined;
    if (signal.aborted) return;
    if (answer instanceof server.Unreachable) this.forget();
    note(this.topic, advice && new Error(advice.words), advice?.actions);
    this.show(answer instanceof Error ? null : answer, { about, parameters, keepsView });
  }
}

/** @type {(page: Page) => void} Tells each field what its name was taken for. */
function tellPlaces({ trip, outcome: { places } }) {
  const asked = [trip.from, trip.via, trip.to].flat();
  const found = [places.from, ...asked.slice(1, -1).map((_, number) => places.via[number]), places.to];
  for (const field of ends.fields) field.tell(found[asked.indexOf(field.value)]);
}

/** @param {MapView} map */
export function routeLayer(map) {
  let shownEnds = "";
  /** @type {(route: Route, keepsView: boolean) => void} */
  const draw = ({ legs }, keepsView) => {
    const shape = legs.flatMap((leg) => leg.shape);
    // The pin of a stop's or a node's id comes with its route.
    ends.fields[0].position ??= shape[0];
    ends.fields[ends.fields.length - 1].position ??= shape.at(-1);
    ends.tell();
    map.showRoute(legs);
    if (shape.length && !keepsView) map.frame(shape);
  };
  /** @type {typeof firstPage} */
  const ask = (parameters, signal) => (showBusy(true), firstPage(parameters, signal));
  return new Layer("route", ask, (/** @type {Page | null} */ page, { about, keepsView }) => {
    showBusy(false);
    const warnings = page?.outcome.warnings.filter((warning) => !TOLD_ELSEWHERE.test(warning));
    note("feeds", warnings?.map((warning) => forVisitor(warning.replace(/; build again.*/, ""))).join(" "));
    if (page) tellPlaces(page);
    const hasRoute = Boolean(page?.offers.length);
    const isTyping = ends.fields.some((field) => field.isUnfinished);
    adaptFold(hasRoute, !isTyping && shownEnds !== String(ends.values.filter(Boolean)));
    if (hasRoute && !isTyping) shownEnds = String(ends.values.filter(Boolean));
    if (page && hasRoute) return showItinerary(page, about, (route, isFirst) => draw(route, isFirst && keepsView));
    clearItinerary();
    ends.tell();
    map.showRoute([]);
    if (!page) return;
    const { words, actions } = adviceOnNoRoute(page.outcome);
    note("route", new Error(words), actions);
    if (!keepsView) map.frame(ends.fields.flatMap(({ position }) => (position ? [position] : [])));
  });
}

/** @param {MapView} map */
export function searchedLayer(map) {
  return new Layer("searched", server.searched, (searched) => {
    map.backdrop.set({ searched });
    legend(
      "searched",
      searched ? [{ colour: SEARCHED, words: `${count(countDots(searched), "place")} searched` }] : [],
    );
  });
}

/** @param {MapView} map */
export function reachLayer(map) {
  return new Layer("reach", server.reach, (answer, { about, parameters, keepsView }) => {
    const features = answer?.features ?? [];
    const isochrones = features.map(({ geometry }) => geometry.coordinates.flat());
    const isToward = parameters !== null && "arrive-by" in parameters;
    const centre = isToward && ends.values.at(-1) ? "B" : "A";
    map.backdrop.set({ isochrones });
    if (!keepsView) map.frame(isochrones[0]?.flat() ?? []);
    /** @type {(feature: Isochrone, rank: number) => { colour: string, words: string }} */
    const entry = ({ properties: { within } }, rank) => ({
      colour: bandColour(rank, features.length),
      words: `within ${about.isTable ? within : duration(within)} ${isToward ? "to" : "from"} ${centre}`,
    });
    legend("reach", features.map(entry).reverse());
  });
}
