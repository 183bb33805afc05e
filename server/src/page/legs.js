// Lists the legs of one route.

import { showBoard } from "./board.js";
import { button, coloured, make } from "./dom.js";
import { INK } from "./palette.js";
import { legColour } from "./route.js";
import { minutes, unbroken } from "./words.js";

/** @import { Schedule, Stage } from "./schedule.js" */
/** @import { Leg } from "./server.js" */

/** The end of a leg's first line, which the schedule's figure replaces. */
const DURATION = /, \d+ (?:s|min|h)(?: \d+ (?:s|min))?$/;

/** @type {(leg: Leg) => HTMLElement[]} The directions have each alert's headline. These have the rest. */
const alertDetails = (leg) =>
  (leg.ride?.alerts ?? [])
    .filter(({ header, description }) => header && description)
    .map(({ header, description }) => make("details", "alert", make("summary", "", header), description));

/** @param {Leg} leg */
function boardLink({ ride, depart }) {
  if (!ride || !depart) return [];
  const { id, name } = ride.stops[0];
  return [
    button(
      "link",
      `Departures from ${name}`,
      () => void showBoard(`stop:${id}`, name, { depart: depart.slice(0, 16) }),
    ),
  ];
}

/** @type {(stage: Stage | undefined) => string} */
const waitBefore = (stage) => (stage?.wait ? `wait ${minutes(stage.wait)}` : "");

/** @type {(stage: Stage, number: number, stages: Stage[]) => HTMLElement} */
function legItem({ leg, clock, minutes: own }, number, stages) {
  const [first, ...rest] = leg.directions;
  const title = unbroken(first.replace(DURATION, `, ${minutes(own)}`));
  const list = make("ul", "", ...rest.map((line) => make("li", "", unbroken(line))));
  const body = coloured(make("div", `leg ${leg.mode}`), legColour(leg));
  if (leg.mode === "edges") body.append(...leg.directions.map((line) => make("div", "", line)));
  else if (leg.ride || rest.length === 0) body.append(make("p", "", title), list);
  // A journey of several legs shows its outline first.
  else body.append(Object.assign(make("details", "", make("summary", "", title), list), { open: stages.length === 1 }));
  body.append(...alertDetails(leg), ...boardLink(leg));
  if (waitBefore(stages[number + 1])) body.append(make("p", "wait", waitBefore(stages[number + 1])));
  return make("li", "", make("time", "", clock), body);
}

/** @type {(clock: string, words: string) => HTMLElement} A point in time that is no leg. */
const mark = (clock, words) =>
  make("li", "", make("time", "", clock), coloured(make("div", "leg last", make("p", "", words)), INK));

/** @param {Schedule} schedule */
export function legList({ stages, depart, arrive }) {
  const wait = waitBefore(stages[0]) ? [mark(depart, waitBefore(stages[0]))] : [];
  return make("ol", "legs", ...wait, ...stages.map(legItem), mark(arrive, stages.length ? "arrive" : "already there"));
}
