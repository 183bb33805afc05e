// The map: its view, the two pins, and a frame whenever either has changed.

import { Backdrop, density } from "./backdrop.js";
import { find, needed } from "./dom.js";
import { watchDrags, watchGestures } from "./gestures.js";
import { drawRoute, traceOf } from "./route.js";
import { fitted, isInside, metersPerPixel, moved, project, toScreen, toWorld, unproject } from "./view.js";
import { distance } from "./words.js";

/** @import { Trace } from "./route.js" */
/** @import { Leg } from "./server.js" */
/** @import { Pair, View } from "./view.js" */
/** @typedef {"from" | "to"} End */

/** @type {End[]} */
export const ENDS = ["from", "to"];
/** A smooth zoom does about two thirds of what is left in this many milliseconds. */
const ZOOM_MILLIS = 60;

export class MapView {
  #surface = find("surface", HTMLElement);
  #context = needed(find("overlay", HTMLCanvasElement).getContext("2d"));
  /** @type {View} */
  #view = { x: 0, y: 0, scale: 1, width: this.#surface.clientWidth, height: this.#surface.clientHeight };
  /** @type {Trace[]} */
  #traces = [];
  /** @type {Partial<Record<End, Pair>>} */
  #pins = {};
  /** @type {{ factor: number, around: Pair, since: number } | undefined} What is left of a smooth zoom. */
  #zooming;
  #hasFrame = false;

  /**
   * @param {(position: Pair, end?: End) => void} onPick A tap has no end; a dropped pin has its own.
   * @param {(message: string) => void} onFailure
   */
  constructor(onPick, onFailure) {
    this.backdrop = new Backdrop(onFailure);
    watchGestures(this.#surface, {
      move: (from, to, factor) => this.#look(moved(this.#view, from, to, factor)),
      zoom: (factor, around) => this.#zoom(factor, around),
      tap: (pixel) => onPick(unproject(toWorld(this.#view, pixel))),
    });
    for (const end of ENDS) {
      watchDrags(find(`${end}-pin`, HTMLElement), this.#surface, (pixel, isDropped) => {
        const position = unproject(toWorld(this.#view, pixel));
        this.pin(end, position);
        if (isDropped) onPick(position, end);
      });
    }
    find("zoom-in", HTMLElement).onclick = () => this.#zoom(2);
    find("zoom-out", HTMLElement).onclick = () => this.#zoom(0.5);
    const resize = () =>
      this.#look({ ...this.#view, width: this.#surface.clientWidth, height: this.#surface.clientHeight });
    new ResizeObserver(resize).observe(this.#surface);
  }

  /**
   * @param {End} end
   * @param {Pair | undefined} position
   */
  pin(end, position) {
    this.#pins[end] = position && project(position);
    this.#look(this.#view);
  }

  /** @param {Leg[]} legs */
  showRoute(legs) {
    this.#traces = legs.map(traceOf);
    this.backdrop.set({
      trip: { traces: this.#traces, pins: ENDS.flatMap((end) => (this.#pins[end] ? [this.#pins[end]] : [])) },
    });
    this.#look(this.#view);
  }

  /**
   * @param {Pair[]} positions At least one.
   * @param {number} share How much of the view they may fill.
   */
  fit(positions, share) {
    this.#look(fitted(this.#view, positions.map(project), share));
  }

  centre() {
    return unproject([this.#view.x, this.#view.y]);
  }

  /** @param {Pair[]} positions */
  shows(positions) {
    return positions.every((position) => isInside(this.#view, toScreen(this.#view, project(position)), 0));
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
    for (const end of ENDS) {
      const [pin, point] = [find(`${end}-pin`, HTMLElement), this.#pins[end]];
      pin.hidden = !point;
      if (point) pin.style.transform = `translate(${toScreen(view, point).join("px, ")}px)`;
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
