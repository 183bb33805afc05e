// Turns pointers, the wheel and keys into pans, pinches, zooms and taps.

/** @import { Pair } from "./view.js" */

/**
 * @typedef {object} Responses
 * @property {(from: Pair, to: Pair, factor: number) => void} move
 * @property {(factor: number, around?: Pair) => void} zoom Smoothly, and by default around the centre.
 * @property {(pixel: Pair, isFinger: boolean) => void} tap
 */

/** A pointer that strays less than this many pixels has tapped. */
const TREMOR = 5;
/** A second tap within this time and so many pixels zooms, so the first must wait for it. */
const [DOUBLE_MILLIS, DOUBLE_PIXELS] = [280, 24];
/** @type {Record<string, Pair>} */
const ARROWS = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] };
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5 };

/** @type {(surface: HTMLElement, event: MouseEvent) => Pair} */
function pixelOf(surface, event) {
  const { left, top } = surface.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** @type {(a: Pair, b: Pair) => number} */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(a: Pair, b: Pair) => Pair} */
const middle = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/**
 * @param {HTMLElement} surface
 * @param {Responses} responses
 */
export function watchGestures(surface, { move, zoom, tap }) {
  /** @type {Map<number, Pair>} */
  const pointers = new Map();
  let isTap = false;
  /** @type {{ pixel: Pair, timer: number, act: () => void } | undefined} */
  let waiting;

  /** @type {(pixel: Pair, isFinger: boolean) => void} */
  const tapped = (pixel, isFinger) => {
    const before = waiting;
    const act = () => {
      waiting = undefined;
      tap(pixel, isFinger);
    };
    clearTimeout(before?.timer);
    waiting = undefined;
    if (before && distance(before.pixel, pixel) < DOUBLE_PIXELS) return zoom(2, pixel);
    before?.act();
    waiting = { pixel, act, timer: window.setTimeout(act, DOUBLE_MILLIS) };
  };

  surface.onpointerdown = (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(surface, event));
    isTap = pointers.size === 1;
  };
  surface.onpointermove = (event) => {
    const [from, to] = [pointers.get(event.pointerId), pixelOf(surface, event)];
    if (!from || (isTap && distance(from, to) < TREMOR)) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) move(middle(from, other), middle(to, other), (distance(to, other) + 1) / (distance(from, other) + 1));
    else move(from, to, 1);
    pointers.set(event.pointerId, to);
    surface.classList.add("dragged");
    isTap = false;
  };
  surface.onpointerup = surface.onpointercancel = (event) => {
    if (pointers.delete(event.pointerId) && isTap && event.type === "pointerup")
      tapped(pixelOf(surface, event), event.pointerType === "touch");
    surface.classList.remove("dragged");
  };
  surface.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) move([0, 0], ARROWS[event.key], 1);
    if (event.key in ZOOM_KEYS) zoom(ZOOM_KEYS[event.key]);
    if (event.key === "Enter") {
      // It would also press the button that gets the focus.
      event.preventDefault();
      tap([surface.clientWidth / 2, surface.clientHeight / 2], true);
    }
  };
  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    // A pinch on a touchpad comes as a slow wheel with the control key.
    const pixels = event.deltaY * (event.deltaMode ? 33 : 1) * (event.ctrlKey ? 4 : 1);
    zoom(2 ** (-Math.max(-200, Math.min(200, pixels)) / 200), pixelOf(surface, event));
  };
  surface.parentElement?.addEventListener("wheel", onWheel, { passive: false });
}

/**
 * @param {HTMLElement} pin
 * @param {HTMLElement} surface
 * @param {(pixel: Pair, isDropped: boolean) => void} onDrag
 */
export function watchDrags(pin, surface, onDrag) {
  pin.onpointerdown = (down) => {
    pin.setPointerCapture(down.pointerId);
    pin.onpointermove = (event) => {
      onDrag(pixelOf(surface, event), false);
      pin.onpointerup = pin.onpointercancel = () => onDrag(pixelOf(surface, event), true);
    };
  };
  pin.onlostpointercapture = () => (pin.onpointermove = pin.onpointerup = pin.onpointercancel = null);
}
