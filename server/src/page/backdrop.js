// Shows the painter's latest picture. While the next is being painted, the last one is moved and stretched to fit.

import { find, needed } from "./dom.js";
import * as server from "./server.js";
import { toScreen, toWorld } from "./view.js";

/** @import { Content } from "./painter.js" */
/** @import { Spot } from "./tiles.js" */
/** @import { View } from "./view.js" */
/** @typedef {{ picture: ImageBitmap, view: View, stops: Spot[] } | { tile: string }} FromPainter */

/** Painted beyond each side, in pixels, so that a pan shows no bare edge. */
const MARGIN = 200;

export const density = () => Math.min(devicePixelRatio, 2);

/** @type {(name: string, port: MessagePort) => void} */
function relayTile(name, port) {
  server.tile(name).then(
    (bytes) => port.postMessage(bytes, [bytes]),
    (error) => port.postMessage(error),
  );
}

export class Backdrop {
  /** @type {Spot[]} Those that the picture shows. */
  stops = [];
  #canvas = find("backdrop", HTMLCanvasElement);
  #painter = new Worker(new URL("painter.js", import.meta.url), { type: "module" });
  /** @type {View | undefined} */
  #wanted;
  /** @type {View | undefined} */
  #painted;
  #isPainting = false;
  #isStale = false;

  /** @param {(message: string) => void} onFailure */
  constructor(onFailure) {
    const context = needed(this.#canvas.getContext("bitmaprenderer"));
    this.#painter.onerror = (event) =>
      onFailure(`The map cannot be drawn: ${event.message ?? "its script did not load"}`);
    this.#painter.onmessage = (/** @type {MessageEvent<FromPainter>} */ { data, ports }) => {
      if ("tile" in data) return relayTile(data.tile, ports[0]);
      Object.assign(this.#canvas.style, { width: `${data.view.width}px`, height: `${data.view.height}px` });
      context.transferFromImageBitmap(data.picture);
      [this.#painted, this.#isPainting, this.stops] = [data.view, false, data.stops];
      this.#update();
    };
  }

  /** @param {Content} content */
  set(content) {
    this.#painter.postMessage(content);
    this.#isStale = true;
    this.#update();
  }

  /** @param {View} view */
  show(view) {
    this.#wanted = view;
    this.#update();
  }

  #update() {
    const [view, painted] = [this.#wanted, this.#painted];
    if (!view) return;
    if (painted) {
      const [left, top] = toScreen(view, toWorld(painted, [0, 0])).map(
        (own) => Math.round(own * density()) / density(),
      );
      this.#canvas.style.transform = `translate(${left}px, ${top}px) scale(${view.scale / painted.scale})`;
    }
    if (!this.#isPainting && (this.#isStale || !painted || !covers(painted, view))) {
      const wider = { ...view, width: view.width + 2 * MARGIN, height: view.height + 2 * MARGIN };
      this.#painter.postMessage({ view: wider, density: density() });
      [this.#isPainting, this.#isStale] = [true, false];
    }
    this.#canvas.ariaBusy = String(this.#isPainting);
  }
}

/**
 * Whether a picture is sharp in a view, with half of its margin to spare.
 * @param {View} painted
 * @param {View} view
 */
function covers(painted, view) {
  const [left, top] = toScreen(view, toWorld(painted, [0, 0]));
  const spare = Math.min(-left, -top, left + painted.width - view.width, top + painted.height - view.height);
  return painted.scale === view.scale && spare >= MARGIN / 2;
}
