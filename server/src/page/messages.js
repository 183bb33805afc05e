// Words the server's refusals for a visitor, who has no command line and has built nothing.

import { ends } from "./ends.js";
import { button, make } from "./dom.js";
import { title } from "./end.js";
import * as server from "./server.js";
import { distance, positionText } from "./words.js";

/** @import { Outcome } from "./server.js" */
/** @typedef {{ words: string, actions: HTMLElement[] }} Advice */

/** A clause with one of these is meant for whoever builds or runs the planner. */
const TECHNICAL = /`wayword |--[a-z]|LAT,LON|\.txt|the map lies between/;
const MOST_LISTED = "6";

/** @type {Record<string, string>} By the reason for there being no route. */
const NO_ROUTE = {
  horizon: "Nothing runs there within a day of this time. Try another date.",
  outside: "One of these places lies outside the street map. Choose a place nearer to the streets.",
  pattern: "No route fits these choices. Try another way to travel, or avoid less.",
  unknown: "No route was found. Try another way to travel, or avoid less.",
};

/** @param {string} message */
export function forVisitor(message) {
  const clauses = message.replace(/ \(see `[^)]*\)/, "").split("; ");
  const kept = clauses.filter((clause, number) => number === 0 || !TECHNICAL.test(clause));
  const text = kept
    .join("; ")
    .replace(/\b(this|the) blob\b/g, "this map")
    .replace(/`([^`]*)`/g, "“$1”");
  return text && text[0].toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");
}

/** @type {(error: Error) => Promise<Advice>} A name that does not mean one place gets a list of what it may mean. */
export async function adviceOn(error) {
  const { message } = error;
  const number = ends.values.findIndex(
    (end) => end && (message.startsWith(`${end}: `) || message.includes(`"${end}" is`)),
  );
  const far = /^\S+ is (more than \d+ m from any (?:street|stop))/.exec(message);
  if (far) return { words: `That point is ${far[1]} for this way to travel. Choose a nearer one.`, actions: [] };
  if (number < 0 || !ends.fields[number].isName) return { words: forVisitor(message), actions: [] };
  const field = ends.fields[number];
  const places = await server.find({ text: field.value, ...field.bias, limit: MOST_LISTED }).catch(() => []);
  const actions = places.map((place) => {
    const choice = button("place", title(place), () => ends.set(number, place.location));
    choice.append(make("small", "", place.label));
    return choice;
  });
  const text = `“${field.input.value.trim()}”`;
  const lack = `Nothing called ${text} is on this map. Check the spelling, or click the map.`;
  return { words: places.length ? `Which place do you mean by ${text}?` : lack, actions };
}

/** @type {(outcome: Outcome) => Advice} */
export function adviceOnNoRoute({ reason = "", message = "", nearest, pattern }) {
  if (!nearest) return { words: NO_ROUTE[reason] ?? forVisitor(message), actions: [] };
  const isStart = nearest.end === "from";
  const avoided = [...new Set(pattern.match(/(?<=!)\w+/g))].join(" or ");
  const way = isStart ? "no way leads from the start" : "no way leads to the destination";
  const remedy = `The nearest ${isStart ? "start" : "destination"} that works is ${distance(nearest.meters)} away.`;
  const move = () => ends.set(isStart ? 0 : ends.fields.length - 1, positionText([nearest.lon, nearest.lat], 7));
  return {
    words: `${avoided ? `Without ${avoided}` : "With these choices"}, ${way}. ${remedy}`,
    actions: [button("place", isStart ? "Start there" : "End there", move)],
  };
}
