// Puts a route on whole minutes, so that its clocks, its legs, its waits and its total all agree.

/** @import { Leg, Route } from "./server.js" */
/** @typedef {{ leg: Leg, clock: string, minutes: number, wait: number }} Stage `wait` is the minutes before it. */
/** @typedef {{ stages: Stage[], depart: string, arrive: string, days: number, minutes: number }} Schedule */

const MINUTES_A_DAY = 1440;

/** @type {(time: string | null, offset: number | null) => number} Rounded down, so that nobody misses a ride. */
const minuteOf = (time, offset) => Math.floor((Date.parse(`${time}Z`) / 1000 - (offset ?? 0)) / 60);

/** @type {(route: Route) => Schedule} Its clocks are empty if the route has no times. */
export function scheduleOf(route) {
  const { legs, depart_offset, arrive_offset } = route;
  const hasClock = route.depart !== null;
  const local = (/** @type {number} */ minute, /** @type {number | null} */ offset) => minute + (offset ?? 0) / 60;
  /** @type {(minute: number, offset: number | null) => string} */
  const clock = (minute, offset) => (hasClock ? new Date(6e4 * local(minute, offset)).toISOString().slice(11, 16) : "");
  const startOf = (/** @type {Leg} */ leg) => minuteOf(leg.depart, leg.depart_offset);
  const first = hasClock ? minuteOf(route.depart, depart_offset) : 0;
  let now = first;
  const stages = legs.map((leg, number) => {
    const start = hasClock && (leg.ride || leg.wait >= 60) ? Math.max(now, startOf(leg)) : now;
    const nextRide = legs.slice(number + 1).find(({ ride }) => ride);
    const own = leg.ride ? minuteOf(leg.arrive, leg.arrive_offset) : start + Math.round(leg.cost / 60);
    const wait = start - now;
    now = Math.max(start, nextRide ? Math.min(own, startOf(nextRide)) : own);
    return { leg, clock: clock(start, leg.depart_offset), minutes: now - start, wait };
  });
  const [firstDay, lastDay] = [local(first, depart_offset), local(now, arrive_offset)].map((minute) =>
    Math.floor(minute / MINUTES_A_DAY),
  );
  const days = hasClock ? lastDay - firstDay : 0;
  return { stages, depart: clock(first, depart_offset), arrive: clock(now, arrive_offset), days, minutes: now - first };
}
