// Ties the form, the map and the server together.

import { readAddress, writeAddress } from "./address.js";
import { closeBoard, showBoard } from "./board.js";
import { find } from "./dom.js";
import { ends } from "./ends.js";
import { adaptForm, adaptToPattern, fillForm, readForm, shownTime, watchForm } from "./form.js";
import { reachLayer, routeLayer, searchedLayer } from "./layers.js";
import { MapView } from "./map.js";
import { closeMenu, openMenu } from "./menu.js";
import { note } from "./notes.js";
import { showVerdict } from "./pattern.js";
import * as server from "./server.js";
import { limitsOf, positionText } from "./words.js";

/** @import { Query } from "./address.js" */
/** @import { About, Compiled, Parameters } from "./server.js" */
/** @import { Pair } from "./view.js" */

/** How often to ask whether a new blob has been published. */
const LOOK_MILLIS = 3000;

const map = new MapView({ onTap, onDrop, onFailure: (message) => note("painter", new Error(message)) });
const layers = { route: routeLayer(map), searched: searchedLayer(map), reach: reachLayer(map) };
/** @type {About | undefined} */
let about;
let compiling = new AbortController();

/**
 * The first two taps set the start and the destination. A later one asks what is meant.
 * @param {Pair} position
 * @param {Pair} pixel
 * @param {{ name: string, position: Pair }} [stop]
 */
function onTap(position, pixel, stop) {
  if (closeMenu() || !about) return;
  if (stop && about.service) {
    const place = positionText(stop.position);
    return void showBoard(about.hasNames ? `${stop.name} @ ${place}` : place, stop.name);
  }
  const empty = ends.values.indexOf("");
  if (empty < 0) openMenu(pixel, positionText(position));
  else ends.set(empty, positionText(position));
}

/** @type {(number: number, position: Pair) => void} */
function onDrop(number, position) {
  ends.fields[number].value = positionText(position);
  void refresh({ keepsView: true });
}

/** @type {(query: Query, pattern: string, verdict: Compiled, blob: About, keepsView: boolean) => void} */
function updateLayers({ ends: all, timing, engine, within, searched }, pattern, verdict, blob, keepsView) {
  const hasClock = verdict.isTimed || !blob.isTable;
  const [from, to] = [all[0], all[all.length - 1]];
  const when = hasClock && shownTime() ? { [timing]: shownTime() } : {};
  const centre = timing in when && timing === "arrive-by" ? to || from : from;
  /** @type {Parameters | null} */
  const trip = from && to ? { from, via: all.slice(1, -1).filter(Boolean), to, pattern, ...when } : null;
  const reach = centre && within ? { from: centre, within: limitsOf(within, blob.isTable), pattern, ...when } : null;
  const isPlan = verdict.hasRides && engine === "auto";
  adaptToPattern(verdict.engines, hasClock);
  map.backdrop.set({ showsLines: verdict.hasRides });
  void layers.route.update(trip && (isPlan ? trip : { ...trip, engine }), blob, keepsView || reach !== null);
  void layers.searched.update(trip && searched ? { ...trip, engine } : null, blob, true);
  void layers.reach.update(reach, blob, keepsView);
}

/** @param {{ keepsView?: boolean, isRestored?: boolean }} [cause] */
async function refresh({ keepsView = false, isRestored = false } = {}) {
  if (!about) return;
  const [blob, query] = [about, readForm(about)];
  const pattern = query.pattern || blob.patterns[0].name;
  const [from, to] = [query.ends[0], query.ends.at(-1)];
  writeAddress(query, isRestored);
  closeMenu();
  closeBoard();
  map.setPins(ends.fields.map((field) => field.position));
  void ends.describe(!from || !to, (position) => keepsView || query.within || map.frame([position]));
  const verb = blob.hasNames ? "Type a name or click the map for" : blob.bounds ? "Click the map to set" : "Type";
  note("hint", from && to ? undefined : `${verb} ${from ? "the destination" : "the start"}.`);

  compiling.abort();
  const { signal } = (compiling = new AbortController());
  const verdict = await server.compile(pattern, signal).catch((/** @type {Error} */ error) => error);
  if (signal.aborted) return;
  note("pattern", verdict instanceof Error ? verdict : undefined);
  // What shows is still right while the server is away.
  if (verdict instanceof server.Unreachable) return;
  if (!(verdict instanceof Error)) showVerdict(pattern, verdict);
  if ("engines" in verdict) updateLayers(query, pattern, verdict, blob, keepsView);
  else for (const layer of Object.values(layers)) void layer.update(null, blob, true);
}

/** @param {About} next */
async function adopt(next) {
  map.backdrop.set({ about: next });
  find("map", HTMLElement).classList.toggle("empty", !next.bounds);
  find("no-map", HTMLElement).hidden = Boolean(next.bounds);
  find("credit", HTMLElement).hidden = !next.hasStreets;
  const [south, west, north, east] = next.home ?? [NaN, NaN, NaN, NaN];
  const [oldSouth, oldWest, oldNorth, oldEast] = about?.home ?? [NaN, NaN, NaN, NaN];
  const isSamePlace = south <= oldNorth && north >= oldSouth && west <= oldEast && east >= oldWest;
  if (next.home && !isSamePlace) map.open([west, south], [east, north]);
  const keepsView = Boolean(about) && isSamePlace;
  adaptForm((about = next));
  ends.lookNear(next.hasNames ? () => map.centre() : undefined);
  await refresh({ keepsView, isRestored: true });
}

async function look() {
  try {
    const next = about && document.hidden ? about : await server.about();
    note("server");
    if (next.edition !== about?.edition) await adopt(next);
    about = next;
    if (!document.hidden && server.hadOutage()) {
      map.backdrop.set({});
      await refresh({ keepsView: true, isRestored: true });
    }
  } catch (error) {
    note("server", /** @type {Error} */ (error));
  }
  setTimeout(look, LOOK_MILLIS);
}

// The form is filled at once, so that nothing typed during a download is lost.
fillForm(readAddress());
watchForm(() => void refresh());
ends.onMove = () => map.setPins(ends.fields.map((field) => field.position));
addEventListener("popstate", () => {
  fillForm(readAddress());
  if (about) adaptForm(about);
  layers.route.forget();
  void refresh({ isRestored: true });
});
void look();
