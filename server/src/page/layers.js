// The three things that a query puts on the map: its route, what was searched for it, and its isochrones.

import { countDots } from "./dots.js";
import { fields, positionOf } from "./end.js";
import { clearItinerary, showBusy, showItinerary } from "./itinerary.js";
import { ENDS } from "./map.js";
import { legend, note } from "./notes.js";
import { SEARCHED, bandColour } from "./palette.js";
import * as server from "./server.js";
import { count, duration } from "./words.js";

/** @import { MapView } from "./map.js" */
/** @import { About, Answer, Isochrone, Parameters } from "./server.js" */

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
   * @param {(answer: T | null, about: About, parameters: Parameters | null) => void} show
   */
  constructor(topic, ask, show) {
    this.topic = topic;
    this.ask = ask;
    this.show = show;
  }

  /**
   * @param {Parameters | null} parameters `null` hides it.
   * @param {About} about
   */
  async update(parameters, about) {
    const question = JSON.stringify([parameters, about.edition]);
    if (question === this.#asked) return;
    this.#pending.abort();
    const { signal } = (this.#pending = new AbortController());
    this.#asked = question;
    const answer = await (parameters && this.ask(parameters, signal).catch((/** @type {Error} */ error) => error));
    if (signal.aborted) return;
    if (answer instanceof Error) this.#asked = "";
    note(this.topic, answer instanceof Error ? answer : undefined);
    this.show(answer instanceof Error ? null : answer, about, parameters);
  }
}

/** @param {MapView} map */
export function routeLayer(map) {
  let isFirst = true;
  /** @type {typeof server.route} */
  const ask = (parameters, signal) => (showBusy(true), server.route(parameters, signal));
  return new Layer("route", ask, (/** @type {Answer | null} */ answer, about, parameters) => {
    // A route that came with the address is framed. A later one moves the map only if an end is out of sight.
    const mustFit = isFirst;
    isFirst = false;
    showBusy(false);
    for (const end of ENDS) if (parameters?.[end] === fields[end].value) fields[end].tell(answer?.places[end] ?? null);
    if (answer?.status === "no_route") note("route", new Error(`No route: ${answer.message}.`));
    note("feeds", answer?.warnings?.map((warning) => `Warning: ${warning}.`).join(" "));
    if (!parameters || answer?.status !== "ok") {
      clearItinerary();
      return map.showRoute([]);
    }
    const shape = answer.legs.flatMap((leg) => leg.shape);
    const tips = [...shape.slice(0, 1), ...shape.slice(-1)];
    ENDS.forEach((end, side) => map.pin(end, positionOf(parameters[end]) ?? tips[side]));
    if (shape.length && (mustFit || !map.shows(tips))) map.fit(shape, 0.75);
    showItinerary(answer, about.isTable, ({ legs }) => map.showRoute(legs));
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
  return new Layer("reach", server.reach, (answer, about) => {
    const features = answer?.features ?? [];
    map.backdrop.set({ isochrones: features.map(({ geometry }) => geometry.coordinates.flat()) });
    /** @type {(feature: Isochrone, rank: number) => { colour: string, words: string }} */
    const entry = ({ properties: { within } }, rank) => ({
      colour: bandColour(rank, features.length),
      words: `within ${about.isTable ? within : duration(within)} of A`,
    });
    legend("reach", features.map(entry).reverse());
  });
}
