// The form holds the query; everything else follows from it.

import { offerChoices } from "./choices.js";
import { find } from "./dom.js";
import { ends } from "./ends.js";
import { note } from "./notes.js";
import { offerPatterns } from "./pattern.js";

/** @import { Query } from "./address.js" */
/** @import { About, Compiled } from "./server.js" */

/** Typing must pause for this long before the server is asked. */
const PAUSE_MILLIS = 150;
const USUAL_LIMITS = "10, 20, 30 minutes";

const input = (/** @type {string} */ id) => find(id, HTMLInputElement);
const [pattern, time] = ["pattern", "time"].map(input);
const [searched, isochrone, within] = ["searched", "isochrone", "within"].map(input);
const [timing, engine] = ["timing", "engine"].map((id) => find(id, HTMLSelectElement));
const options = find("options", HTMLDetailsElement);
/** Empty while the field only shows the present, which is then kept out of the address. */
let chosenTime = "";

export const shownTime = () => time.value;

/** @returns {Record<string, string>} The time for a board of departures. */
export const boardTime = () =>
  time.value && timing.value === "depart" ? { depart: time.value } : { depart: time.defaultValue };

/** @type {(about: About) => Query} */
export function readForm(about) {
  time.defaultValue = about.time.slice(0, 16);
  const wanted = chosenTime || time.defaultValue;
  // Setting it would interrupt whoever types in it.
  if (time.value !== wanted) time.value = wanted;
  return {
    ends: ends.values,
    pattern: pattern.value,
    timing: timing.value,
    // An arrival means nothing without its time.
    time: timing.value === "depart" ? chosenTime : time.value,
    engine: engine.value,
    searched: searched.checked,
    within: isochrone.checked ? within.value.trim() || USUAL_LIMITS : null,
  };
}

/** @param {Query} query */
export function fillForm(query) {
  ends.values = query.ends;
  [pattern.value, timing.value, chosenTime] = [query.pattern, query.timing, query.time];
  engine.replaceChildren(new Option(query.engine));
  [searched.checked, isochrone.checked] = [query.searched, query.within !== null];
  find("workings", HTMLDetailsElement).open = query.searched || query.engine !== "auto";
  options.open ||= query.searched || query.engine !== "auto" || query.within !== null;
  [within.value, within.placeholder] = [query.within || USUAL_LIMITS, USUAL_LIMITS];
}

/** @param {About} about */
function adaptTime({ service, time: now }) {
  // As in the command, a time alone is on a day that the timetable covers.
  if (/^\d\d:/.test(chosenTime)) chosenTime = now.slice(0, 11) + chosenTime;
  const day = chosenTime.slice(0, 10);
  const isCovered = !day || !service || (day >= service[0] && day <= service[1]);
  note("day", isCovered ? undefined : `The timetable does not cover ${day}, so this is for ${now.slice(0, 10)}.`);
  if (!isCovered) chosenTime = now.slice(0, 10) + chosenTime.slice(10);
  [time.min, time.max] = service ? [`${service[0]}T00:00`, `${service[1]}T23:59`] : ["", ""];
}

/** @param {About} about Gives what the query leaves open. */
export function adaptForm(about) {
  const { service, bounds, isTable, hasNames } = about;
  pattern.value ||= about.patterns[0].name;
  offerPatterns(about, offerChoices(about));
  options.open ||= isTable;
  const ids = isTable ? "node:ID" : service ? "LAT,LON or stop:ID" : "LAT,LON or node:ID";
  ends.placeholder = hasNames ? "Address, place or stop" : bounds ? `A click, or ${ids}` : ids;
  adaptTime(about);
  if (isTable && within.value === USUAL_LIMITS) within.value = "10, 20, 30";
  searched.disabled = isochrone.disabled = within.disabled = !bounds;
}

/**
 * @param {Compiled["engines"]} engines
 * @param {boolean} hasClock Whether a time means anything to this pattern.
 */
export function adaptToPattern(engines, hasClock) {
  const chosen = engine.value;
  const option = (/** @type {[string, boolean]} */ [name, canAnswer]) =>
    Object.assign(new Option(name, name, false, name === chosen), { disabled: !canAnswer && name !== chosen });
  engine.replaceChildren(...engines.map(option));
  find("when", HTMLElement).hidden = !hasClock;
}

/** @param {() => void} onChange */
export function watchForm(onChange) {
  const form = find("form", HTMLFormElement);
  let pause = 0;
  pattern.addEventListener("input", () => {
    clearTimeout(pause);
    pause = window.setTimeout(onChange, PAUSE_MILLIS);
  });
  time.addEventListener("change", (event) => {
    // A date that is half typed has no value yet.
    if (time.validity.badInput) return event.stopPropagation();
    chosenTime = time.value;
    note("day");
  });
  within.addEventListener("change", () => (isochrone.checked = true));
  form.onchange = onChange;
  form.onsubmit = (event) => event.preventDefault();
}
