// The map: its view, the pins, and a frame whenever either has changed.

import { Backdrop, density } from "./backdrop.js";
import { find, make, needed } from "./dom.js";
import { roleOf } from "./ends.js";
import { watchDrags, watchGestures } from "./gestures.js";
import { drawRoute, traceOf } from "./route.js";
import { fitted, metersPerPixel, moved, project, toScreen, toWorld, unproject } from "./view.js";
import { distance } from "./words.js";

/** @import { Trace } from "./route.js" */
/** @import { Leg } from "./server.js" */
/** @import { Pair, View } from "./view.js" */

/**
 * @typedef {object} Listeners
 * @property {(position: Pair, pixel: Pair, stop?: { name: string, position: Pair }) => void} onTap
 * @property {(number: number, position: Pair) => void} onDrop
 * @property {(message: string) => void} onFailure
 */

/** A tap within so many pixels of a stop is meant for it, by a mouse and by a finger. */
const [REACH, REACH_OF_A_FINGER] = [8, 16];
/** The pixels a degree at which a lone place shows with its neighbourhood, and the most for a short route. */
const [SCALE_OF_A_PLACE, MOST_FRAMED_SCALE] = [50_000, 250_000];
/** Room for the pins, the names beside them and the buttons, as pixels beside and above. */
const MARGINS = /** @type {Pair} */ ([76, 44]);
/** A smooth zoom does about two thirds of what is left in this many milliseconds. */
const ZOOM_MILLIS = 60;

export class MapView {
  #surface = find("surface", HTMLElement);
  #context = needed(find("overlay", HTMLCanvasElement).getContext("2d"));
  /** @type {View} */
  #view = { x: 0, y: 0, scale: 1, width: this.#surface.clientWidth, height: this.#surface.clientHeight };
  /** @type {Trace[]} */
  #traces = [];
  /** @type {{ element: HTMLElement, point?: Pair }[]} */
  #pins = [];
  /** @type {HTMLElement | undefined} */
  #dragged;
  #onDrop;
  /** @type {{ factor: number, around: Pair, since: number } | undefined} What is left of a smooth zoom. */
  #zooming;
  #hasFrame = false;

  /** @param {Listeners} listeners */
  constructor({ onTap, onDrop, onFailure }) {
    this.backdrop = new Backdrop(onFailure);
    this.#onDrop = onDrop;
    watchGestures(this.#surface, {
      move: (from, to, factor) => this.#look(moved(this.#view, from, to, factor)),
      zoom: (factor, around) => this.#zoom(factor, around),
      tap: (pixel, isFinger) => onTap(unproject(toWorld(this.#view, pixel)), pixel, this.#stopAt(pixel, isFinger)),
    });
    find("zoom-in", HTMLElement).onclick = () => this.#zoom(2);
    find("zoom-out", HTMLElement).onclick = () => this.#zoom(0.5);
    const resize = () =>
      this.#look({ ...this.#view, width: this.#surface.clientWidth, height: this.#surface.clientHeight });
    new ResizeObserver(resize).observe(this.#surface);
  }

  /** @type {(pixel: Pair, isFinger: boolean) => { name: string, position: Pair } | undefined} */
  #stopAt([x, y], isFinger) {
    const ofRides = this.#traces.flatMap(({ stops, isOnFoot }) => (isOnFoot ? [] : stops));
    const gaps = [...ofRides, ...this.backdrop.stops].map(({ name, point }) => {
      const [left, top] = toScreen(this.#view, point);
      return { name, position: unproject(point), gap: Math.hypot(left - x, top - y) };
    });
    const near = gaps.filter(({ gap }) => gap <= (isFinger ? REACH_OF_A_FINGER : REACH));
    return near.sort((one, other) => one.gap - other.gap)[0];
  }

  /** @type {(number: number, count: number) => HTMLElement} */
  #newPin(number, count) {
    const { id, kind, letter } = roleOf(number, count);
    const element = Object.assign(make("div", `pin ${kind}`, letter), { id: `${id}-pin`, hidden: true });
    watchDrags(element, this.#surface, (pixel, isDropped) => {
      const point = toWorld(this.#view, pixel);
      this.#dragged = isDropped ? undefined : element;
      this.#pins[number].point = point;
      this.#look(this.#view);
      if (isDropped) this.#onDrop(number, unproject(point));
    });
    return element;
  }

  /** @param {(Pair | undefined)[]} positions The start's, each stop's and the destination's. */
  setPins(positions) {
    if (positions.length !== this.#pins.length) {
      this.#pins = positions.map((_, number) => ({ element: this.#newPin(number, positions.length) }));
      this.#dragged = undefined;
      find("pins", HTMLElement).replaceChildren(...this.#pins.map(({ element }) => element));
    }
    positions.forEach((position, number) => {
      if (this.#pins[number].element !== this.#dragged) this.#pins[number].point = position && project(position);
    });
    this.#look(this.#view);
  }

  /** @param {Leg[]} legs */
  showRoute(legs) {
    this.#traces = legs.map(traceOf);
    this.backdrop.set({
      trip: { traces: this.#traces, pins: this.#pins.flatMap(({ point }) => (point ? [point] : [])) },
    });
    this.#look(this.#view);
  }

  /** @param {Pair[]} corners */
  open(...corners) {
    this.#look(fitted(this.#view, corners.map(project), [36, 12], SCALE_OF_A_PLACE));
  }

  /** @param {Pair[]} positions The view stays if there are none, and while a pin is dragged. */
  frame(positions) {
    if (this.#dragged || !positions.length) return;
    const mostScale = positions.length === 1 ? SCALE_OF_A_PLACE : MOST_FRAMED_SCALE;
    this.#zooming = undefined;
    this.#look(fitted(this.#view, positions.map(project), MARGINS, mostScale));
  }

  centre() {
    return unproject([this.#view.x, this.#view.y]);
  }

  /**
   * @param {number} factor
   * @param {Pair} around
   */
  #zoom(factor, around = [this.#view.width / 2, this.#view.height / 2]) {
    const { factor: left = 1, since = performance.now() } = this.#zooming ?? {};
    this.#zooming = { factor: left * factor, around, since };
    this.#look(this.#view);
  }

  /** @param {View} view */
  #look(view) {
    this.#view = view;
    if (!this.#hasFrame) requestAnimationFrame(() => this.#draw());
    this.#hasFrame = true;
  }

  #zoomOn() {
    if (!this.#zooming) return;
    const [{ factor, around, since }, now] = [this.#zooming, performance.now()];
    const isLast = Math.abs(factor - 1) < 0.01 || matchMedia("(prefers-reduced-motion)").matches;
    const step = isLast ? factor : factor ** (1 - Math.exp((since - now) / ZOOM_MILLIS));
    this.#zooming = isLast ? undefined : { factor: factor / step, around, since: now };
    this.#look(moved(this.#view, around, around, step));
  }

  #draw() {
    this.#hasFrame = false;
    this.#zoomOn();
    this.#surface.ariaBusy = String(Boolean(this.#zooming));
    const [view, context] = [this.#view, this.#context];
    this.backdrop.show(view);
    const [width, height] = [view.width, view.height].map((pixels) => Math.round(pixels * density()));
    if (context.canvas.width !== width || context.canvas.height !== height)
      Object.assign(context.canvas, { width, height });
    context.setTransform(density(), 0, 0, density(), 0, 0);
    context.clearRect(0, 0, view.width + 1, view.height + 1);
    drawRoute(context, view, this.#traces);
    for (const { element, point } of this.#pins) {
      element.hidden = !point;
      if (point) element.style.transform = `translate(${toScreen(view, point).join("px, ")}px)`;
    }
    drawScale(metersPerPixel(view));
  }
}

/** @param {number} meters For one pixel. */
function drawScale(meters) {
  const [bar, power] = [find("scale", HTMLElement), 10 ** Math.floor(Math.log10(120 * meters))];
  const length = power * ([5, 2].find((times) => times * power <= 120 * meters) ?? 1);
  bar.style.width = `${Math.round(length / meters)}px`;
  if (bar.textContent !== distance(length)) bar.textContent = distance(length);
}
