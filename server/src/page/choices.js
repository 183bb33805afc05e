// Makes a pattern of a visitor's choices, and sets the choices by a pattern that they could have made.

import { button, find, make } from "./dom.js";

/** @import { About } from "./server.js" */

/**
 * @typedef {object} Mode
 * @property {string} words
 * @property {string} expression
 * @property {string[]} layers Those that the map must have.
 * @property {string} [after] How one goes on after a place on the way, unless in the same way.
 * @property {string} [place] The kind of place that it needs.
 */
/** @typedef {{ words: string, layer: string, tag: string, preference?: string }} Nuisance It is banned, unless it has a preference. */
/** @typedef {{ mode: Mode, avoided: string[], errand: string, pace: string, height: string, weight: string }} Choices */

/** @type {Mode[]} */
const MODES = [
  { words: "Transit", expression: "transit", layers: ["ride", "walk"] },
  { words: "Walk", expression: "walk", layers: ["walk"] },
  { words: "Bike", expression: "bike", layers: ["bike"] },
  { words: "Car", expression: "car", layers: ["car"] },
  {
    words: "Park and ride",
    expression: "car @park_ride ride+",
    layers: ["car", "ride", "walk"],
    after: "transit",
    place: "@park_ride",
  },
  { words: "Rental bike", expression: "walk rental walk", layers: ["rental", "walk"], after: "walk" },
];
/** @type {Nuisance[]} */
const NUISANCES = [
  { words: "Steps", layer: "walk", tag: "steps" },
  { words: "Buses", layer: "ride", tag: "bus" },
  { words: "Trains", layer: "ride", tag: "rail" },
  { words: "Busy roads", layer: "bike", tag: "secondary", preference: "[trunk|primary]: 3, secondary: 2" },
  { words: "Hills", layer: "bike", tag: "steep", preference: "steep: 3" },
  { words: "Tolls", layer: "car", tag: "toll" },
  { words: "Motorways", layer: "car", tag: "motorway" },
  ...["bike", "car"].map((layer) => ({ words: "Unpaved roads", layer, tag: "unpaved" })),
  ...["walk", "bike", "car"].map((layer) => ({ words: "Ferries", layer, tag: "ferry" })),
];
/** @type {Record<string, Record<string, string>>} In km/h. */
const PACES = { walk: { Slow: "3.5", Usual: "", Brisk: "6" }, bike: { Easy: "12", Usual: "", Fast: "22" } };

const field = find("pattern", HTMLInputElement);
const [modes, avoid] = ["modes", "avoid"].map((id) => find(id, HTMLElement));
const [errand, pace] = ["errand", "pace"].map((id) => find(id, HTMLSelectElement));
const [height, weight] = ["height", "weight"].map((id) => find(id, HTMLInputElement));
/** @type {About["tags"]} */
let tags = {};
/** @type {Choices | undefined} None for a pattern of the visitor's own. */
let current;

const offeredModes = () =>
  MODES.filter(
    ({ layers, place }) => layers.every((layer) => layer in tags) && (!place || tags.visit?.includes(place)),
  );

/** @param {Mode} mode */
function nuisancesOf({ layers }) {
  const met = NUISANCES.filter(({ layer, tag }) => layers.includes(layer) && tags[layer]?.includes(tag));
  return [...new Map(met.map((nuisance) => [nuisance.tag, nuisance])).values()];
}

/** @type {(mode: Mode) => string | undefined} */
const pacedLayer = ({ layers }) => layers.find((layer) => layer in PACES);

/** @param {Choices} choices */
function expressionOf({ mode, avoided, errand, pace, height, weight }) {
  const nuisances = nuisancesOf(mode).filter(({ tag }) => avoided.includes(tag));
  const bans = nuisances.flatMap(({ tag, preference }) => (preference ? [] : `!${tag}`)).join(", ");
  const isPlain = mode.layers.length === 1;
  const way = isPlain && bans ? `${mode.expression}[${bans}]` : mode.expression;
  const words = (errand ? `${way} ${errand} ${mode.after ?? way}` : way) + (bans && !isPlain ? ` & [${bans}]*` : "");
  const sizes =
    mode.expression === "car" ? [height && `height=${height}`, weight && `weight=${weight}`].filter(Boolean) : [];
  const speed = pace && pacedLayer(mode) && `${pacedLayer(mode)}_speed=${pace}`;
  const extras = [...nuisances.map(({ preference }) => preference), speed, ...sizes, sizes.length && "lorry=yes"];
  return [words, extras.filter(Boolean).join(", ")].filter(Boolean).join("; ");
}

/** @type {(text: string) => Choices | undefined} */
function choicesOf(text) {
  const setting = (/** @type {string} */ name) => new RegExp(`${name}=([\\d.]+)`).exec(text)?.[1] ?? "";
  const avoided = NUISANCES.filter(({ tag, preference }) => text.includes(preference ?? `!${tag}`)).map(
    ({ tag }) => tag,
  );
  const errand = text.match(/@[\w-]+/g)?.findLast((kind) => kind !== "@park_ride") ?? "";
  const read = { avoided, errand, pace: setting("_speed"), height: setting("height"), weight: setting("weight") };
  const candidates = offeredModes().map((mode) => ({ mode, ...read }));
  return candidates.find((choices) => expressionOf(choices) === text);
}

/** @param {Mode} mode */
function write(mode) {
  const avoided = [...avoid.querySelectorAll("input")].filter((box) => box.checked).map((box) => box.value);
  const keepsPace = current && pacedLayer(current.mode) === pacedLayer(mode);
  const others = { errand: errand.value, height: height.value, weight: weight.value };
  field.value = expressionOf({ mode, avoided, pace: keepsPace ? pace.value : "", ...others });
  showChoices(field.value);
  field.dispatchEvent(new Event("change", { bubbles: true }));
}

/** @param {Mode | undefined} mode */
function offerOptions(mode) {
  const box = (/** @type {Nuisance} */ { words, tag }) =>
    make("label", "", Object.assign(make("input", ""), { type: "checkbox", value: tag }), words);
  const boxes = mode ? nuisancesOf(mode).map(box) : [];
  avoid.replaceChildren(...(boxes.length ? [make("span", "", "Avoid"), make("span", "boxes", ...boxes)] : []));
  const paces = Object.entries(PACES[(mode && pacedLayer(mode)) ?? ""] ?? {});
  pace.replaceChildren(...paces.map(([words, kmh]) => new Option(kmh ? `${words}, ${kmh} km/h` : words, kmh)));
  find("pace-row", HTMLElement).hidden = !paces.length;
  find("errand-row", HTMLElement).hidden = !mode || errand.length < 2;
  find("lorry-row", HTMLElement).hidden = mode?.expression !== "car";
}

/** @param {string} expression */
export function showChoices(expression) {
  // The visitor may be typing the next choice already.
  if (current && expressionOf(current) === expression) return;
  const next = choicesOf(expression);
  if (!next || next.mode !== current?.mode) offerOptions(next?.mode);
  current = next;
  for (const chip of modes.querySelectorAll("button")) chip.ariaPressed = String(chip.value === next?.mode.expression);
  for (const box of avoid.querySelectorAll("input")) box.checked = Boolean(next?.avoided.includes(box.value));
  [errand.value, pace.value] = [next?.errand ?? "", next?.pace ?? ""];
  [height.value, weight.value] = [next?.height ?? "", next?.weight ?? ""];
}

/** @type {(about: About) => string[]} Offers what the map can answer, and gives the expressions of its modes. */
export function offerChoices(about) {
  [tags, current] = [about.tags, undefined];
  const chip = (/** @type {Mode} */ mode) =>
    Object.assign(
      button("", mode.words, () => write(mode)),
      { value: mode.expression },
    );
  modes.replaceChildren(...offeredModes().map(chip));
  const kinds = (tags.visit ?? []).filter((tag) => tag.startsWith("@") && tag !== "@park_ride");
  const option = (/** @type {string} */ kind) => new Option(`Any ${kind.slice(1).replaceAll("_", " ")}`, kind);
  errand.replaceChildren(new Option("Nothing", ""), ...kinds.map(option));
  return offeredModes().map(({ expression }) => expression);
}

for (const control of [avoid, errand, pace, height, weight]) {
  control.addEventListener("change", (event) => {
    event.stopPropagation();
    if (current) write(current.mode);
  });
}
