// What the page has to say beside the itinerary and over the map. Each topic replaces only its own words.

import { coloured, find, make } from "./dom.js";

/** @type {Map<string, HTMLElement[]>[]} */
const [notes, keys, states] = [new Map(), new Map(), new Map()];

/** @type {(id: string, topics: Map<string, HTMLElement[]>) => void} */
function show(id, topics) {
  // One bad point fails the route and both layers with the same words.
  const distinct = new Map([...topics.values()].flat().map((own) => [own.textContent, own]));
  const [list, wanted] = [find(id, HTMLElement), [...distinct.values()]];
  // Otherwise a screen reader would repeat them, and a button would lose the focus.
  if (wanted.length !== list.children.length || wanted.some((own, at) => own !== list.children[at]))
    list.replaceChildren(...wanted);
}

/**
 * @param {string} topic
 * @param {string | Error} [words] None clears the topic.
 * @param {HTMLElement[]} actions
 */
export function note(topic, words, actions = []) {
  const [classes, text] = words instanceof Error ? ["wrong", words.message] : [topic, words];
  notes.set(topic, text ? [make("div", classes, make("p", "", text), ...actions)] : []);
  show("notes", notes);
  if (classes === "wrong") notes.get(topic)?.[0].scrollIntoView({ block: "nearest" });
}

/** @type {(topic: string, ...parts: (string | Node)[]) => void} About the page itself. It lies over the map, and so is always in view. */
export function status(topic, ...parts) {
  states.set(topic, parts.length ? [make("p", "", ...parts)] : []);
  show("status", states);
}

/**
 * @param {string} topic
 * @param {{ colour: string, words: string }[]} entries
 */
export function legend(topic, entries) {
  keys.set(
    topic,
    entries.map(({ colour, words }) => coloured(make("li", "", words), colour)),
  );
  show("legend", keys);
}
