// Ties the form, the map and the server together.

import { readAddress, writeAddress } from "./address.js";
import { find } from "./dom.js";
import { fields, positionOf } from "./end.js";
import { adaptForm, adaptToPattern, fillForm, readForm, setEnds, watchForm } from "./form.js";
import { reachLayer, routeLayer, searchedLayer } from "./layers.js";
import { ENDS, MapView } from "./map.js";
import { note } from "./notes.js";
import { showVerdict } from "./pattern.js";
import * as server from "./server.js";

/** @import { End } from "./map.js" */
/** @import { About } from "./server.js" */
/** @import { Pair } from "./view.js" */

/** How often to ask whether a new blob has been published. */
const LOOK_MILLIS = 3000;

const map = new MapView(pick, (message) => note("painter", new Error(message)));
const layers = { route: routeLayer(map), searched: searchedLayer(map), reach: reachLayer(map) };
/** @type {About | undefined} */
let about;
let compiling = new AbortController();
const pinned = { from: "", to: "" };

/**
 * Taps set the start, then the target, and then begin anew.
 * @param {Pair} position
 * @param {End} [end]
 */
function pick([lon, lat], end) {
  const [{ from, to }, text] = [readForm(), `${lat.toFixed(5)},${lon.toFixed(5)}`];
  setEnds(end ? { [end]: text } : !from ? { from: text } : !to ? { to: text } : { from: text, to: "" });
  void refresh();
}

async function refresh() {
  if (!about) return;
  const [blob, query] = [about, readForm()];
  const [{ from, to, timing, time, engine, within }, pattern] = [query, query.pattern || blob.patterns[0].name];
  writeAddress(query);
  for (const end of ENDS) {
    // The pin of a stop or a node comes with its route, and stays until that end changes.
    if (pinned[end] === query[end]) continue;
    map.pin(end, positionOf(query[end]));
    void fields[end].namePin();
    pinned[end] = query[end];
  }
  const verb = blob.hasNames ? "Type a name or click the map for" : blob.bounds ? "Click the map to set" : "Type";
  note("hint", from && to ? undefined : `${verb} ${from ? "the destination" : "the start"}.`);

  compiling.abort();
  const { signal } = (compiling = new AbortController());
  const verdict = await server.compile(pattern, signal).catch((/** @type {Error} */ error) => error);
  if (signal.aborted) return;
  note("pattern", verdict instanceof Error ? verdict : undefined);
  if (!(verdict instanceof Error)) showVerdict(pattern, verdict);
  if (!("engines" in verdict)) return Object.values(layers).forEach((layer) => void layer.update(null, blob));

  const hasClock = verdict.isTimed || !blob.isTable;
  const at = (/** @type {string} */ name) => (hasClock && time ? { [name]: time } : {});
  const trip = from && to ? { from, to, pattern, engine, ...at(timing) } : null;
  adaptToPattern(verdict.engines, hasClock);
  void layers.route.update(trip, blob);
  void layers.searched.update(query.searched ? trip : null, blob);
  void layers.reach.update(from && within ? { from, within, pattern, ...at("depart") } : null, blob);
}

/** @param {About} next */
async function adopt(next) {
  map.backdrop.set({ about: next });
  find("map", HTMLElement).classList.toggle("empty", !next.bounds);
  find("no-map", HTMLElement).hidden = Boolean(next.bounds);
  find("credit", HTMLElement).hidden = !next.hasStreets;
  if (next.bounds) {
    const [south, west, north, east] = next.bounds;
    const [oldSouth, oldWest, oldNorth, oldEast] = about?.bounds ?? [NaN, NaN, NaN, NaN];
    const isSamePlace = south <= oldNorth && north >= oldSouth && west <= oldEast && east >= oldWest;
    if (!isSamePlace)
      map.fit(
        [
          [west, south],
          [east, north],
        ],
        0.95,
      );
  }
  for (const end of ENDS) fields[end].near = next.hasNames ? () => map.centre() : undefined;
  if (!about) fillForm(readAddress(), next);
  adaptForm((about = next));
  await refresh();
}

async function look() {
  try {
    const next = about && document.hidden ? about : await server.about();
    if (next.edition !== about?.edition) await adopt(next);
    note("server");
  } catch (error) {
    note("server", /** @type {Error} */ (error));
  }
  setTimeout(look, LOOK_MILLIS);
}

watchForm(refresh);
void look();
