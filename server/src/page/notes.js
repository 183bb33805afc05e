// What the page has to say beside the itinerary, and the map's legend. Each topic replaces only its own words.

import { coloured, find, make } from "./dom.js";

/** @type {Map<string, HTMLElement[]>[]} */
const [notes, keys] = [new Map(), new Map()];

/**
 * @param {string} topic
 * @param {string | Error} [words] None clears the topic.
 */
export function note(topic, words) {
  const [classes, text] = words instanceof Error ? ["wrong", words.message] : ["", words];
  notes.set(topic, text ? [make("p", classes, text)] : []);
  // One bad point fails the route and both layers with the same words.
  const distinct = new Map([...notes.values()].flat().map((own) => [own.textContent, own]));
  find("notes", HTMLElement).replaceChildren(...distinct.values());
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
  find("legend", HTMLElement).replaceChildren(...[...keys.values()].flat());
}
