// The form holds the query; everything else follows from it.

import { find } from "./dom.js";
import { fields } from "./end.js";
import { offerPatterns } from "./pattern.js";

/** @import { Query } from "./address.js" */
/** @import { About, Compiled } from "./server.js" */

/** Typing must pause for this long before the server is asked. */
const PAUSE_MILLIS = 150;
const USUAL_LIMITS = "10m,20m,30m";

const input = (/** @type {string} */ id) => find(id, HTMLInputElement);
const { from, to } = fields;
const [pattern, time] = ["pattern", "time"].map(input);
const [searched, isochrone, within] = ["searched", "isochrone", "within"].map(input);
const [timing, engine] = ["timing", "engine"].map((id) => find(id, HTMLSelectElement));

/** @returns {Query} */
export function readForm() {
  return {
    from: from.value,
    to: to.value,
    pattern: pattern.value,
    timing: timing.value,
    time: time.value,
    engine: engine.value,
    searched: searched.checked,
    within: isochrone.checked ? within.value.trim() || USUAL_LIMITS : null,
  };
}

/**
 * @param {Query} query
 * @param {About} about Gives what the query leaves open.
 */
export function fillForm(query, about) {
  [from.value, to.value, pattern.value] = [query.from, query.to, query.pattern || about.patterns[0].name];
  // As in the command, a time alone is on a day that the timetable covers.
  const given = /^\d\d:/.test(query.time) ? about.time.slice(0, 11) + query.time : query.time;
  [timing.value, time.value] = [query.timing, given || about.time.slice(0, 16)];
  engine.replaceChildren(new Option(query.engine));
  [searched.checked, isochrone.checked] = [query.searched, query.within !== null];
  find("workings", HTMLDetailsElement).open = query.searched || query.engine !== "auto";
  [within.value, within.placeholder] = [query.within || USUAL_LIMITS, USUAL_LIMITS];
}

/** @type {(ends: { from?: string, to?: string }) => void} */
export function setEnds(ends) {
  [from.value, to.value] = [ends.from ?? from.value, ends.to ?? to.value];
}

/** @param {About} about */
export function adaptForm(about) {
  const { service, bounds, isTable, hasNames } = about;
  offerPatterns(about);
  const ids = isTable ? "node:ID" : service ? "LAT,LON or stop:ID" : "LAT,LON or node:ID";
  const typed = hasNames ? "an address or a name" : ids;
  from.input.placeholder = to.input.placeholder = bounds ? `A click, ${typed}` : typed;
  [time.min, time.max] = service ? [`${service[0]}T00:00`, `${service[1]}T23:59`] : ["", ""];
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
  form.onchange = onChange;
  form.onsubmit = (event) => event.preventDefault();
  find("swap", HTMLElement).onclick = () => {
    setEnds({ from: to.value, to: from.value });
    onChange();
  };
}
