// The field of a route's end. It completes names as one types, and says under itself which place it stands for.

import { find, make } from "./dom.js";
import * as server from "./server.js";

/** @import { End } from "./map.js" */
/** @import { Place } from "./server.js" */
/** @import { Pair } from "./view.js" */

/** Typing must pause for this long before the server is asked. */
const PAUSE_MILLIS = 80;
const MOST_OFFERS = "7";
/** What tells a chosen place from others of its name. It is kept out of sight. */
const SUFFIX = / @ -?[\d.]+,-?[\d.]+$/;
/** Ids and half-typed positions are not worth asking for. */
const NO_NAME = /^(?:(?:node|stop)\s*:|-?\d+\.\d|(?:\P{L}|(?<!\p{L})[a-z](?!\p{L}))*$)/iu;

/** @type {(place: Place) => string} */
const title = ({ name, area }) => (area ? `${name}, ${area}` : name);

/** @type {(place: Place) => string} */
const lack = ({ missing_number }) => (missing_number ? `number ${missing_number} is not on the map` : "");

/** @type {(location: string) => Pair | undefined} That of `LAT,LON`, or of a place that was chosen. */
export function positionOf(location) {
  const [lat, lon] = (SUFFIX.exec(location)?.[0].slice(3) ?? location).split(",").map(Number);
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? [lon, lat] : undefined;
}

export class EndField {
  /** @type {(() => Pair) | undefined} Where to look first. Without it, the blob has no names. */
  near;
  #suffix = "";
  /** @type {Place[]} */
  #offers = [];
  #active = -1;
  #pause = 0;
  #completing = new AbortController();
  #naming = new AbortController();

  /** @param {End} end */
  constructor(end) {
    this.input = find(end, HTMLInputElement);
    this.list = find(`${end}-offers`, HTMLElement);
    this.caption = find(`${end}-place`, HTMLElement);
    this.input.addEventListener("input", () => this.#typed());
    this.input.addEventListener("keydown", (event) => this.#pressed(event));
    this.input.addEventListener("blur", () => this.#close());
    // The field would lose the focus, and its half-typed text be asked for, before the click.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  get value() {
    return this.input.value.trim() + this.#suffix;
  }

  set value(location) {
    if (location === this.value) return;
    this.#suffix = SUFFIX.exec(location)?.[0] ?? "";
    this.input.value = location.replace(SUFFIX, "");
    this.#say("");
  }

  /** @param {Place | null} place What the server took a name for. */
  tell(place) {
    if (!place) return;
    const isPlain = title(place) === this.input.value.trim();
    this.#say([isPlain ? "" : title(place), lack(place)].filter(Boolean).join(": "));
  }

  /** Says what lies at a pin. */
  async namePin() {
    if (!this.near || this.#suffix || !positionOf(this.value)) return;
    this.#say("");
    const { signal } = this.#naming;
    const [place] = await server.find({ text: this.value, limit: "1" }, signal).catch(() => []);
    if (place && !signal.aborted) this.#say(`near ${title(place)}`);
  }

  /** @param {string} words */
  #say(words) {
    this.#naming.abort();
    this.#naming = new AbortController();
    this.caption.textContent = words;
  }

  #typed() {
    this.#suffix = "";
    this.#say("");
    this.#stopAsking();
    this.#activate(-1);
    if (!this.near || NO_NAME.test(this.value)) return this.#close();
    this.#pause = window.setTimeout(() => void this.#complete(), PAUSE_MILLIS);
  }

  async #complete() {
    const { signal } = this.#completing;
    const [lon, lat] = this.near?.() ?? [0, 0];
    const parameters = { text: this.value, near: `${lat.toFixed(5)},${lon.toFixed(5)}`, limit: MOST_OFFERS };
    const places = await server.find(parameters, signal).catch(() => []);
    if (!signal.aborted) this.#offer(places);
  }

  #stopAsking() {
    clearTimeout(this.#pause);
    this.#completing.abort();
    this.#completing = new AbortController();
  }

  #close() {
    this.#stopAsking();
    this.#offer([]);
  }

  /** @param {Place[]} places */
  #offer(places) {
    const options = places.map((place, number) => {
      const details = [place.label, place.area, lack(place)].filter(Boolean).join(" · ");
      const option = make("li", "", make("b", "", place.name), make("small", "", details));
      return Object.assign(option, {
        id: `${this.list.id}-${number}`,
        role: "option",
        onclick: () => this.#choose(place),
      });
    });
    this.#offers = places;
    this.list.replaceChildren(...options);
    this.list.hidden = !places.length;
    this.input.ariaExpanded = String(places.length > 0);
    this.#activate(-1);
  }

  /** @param {number} active -1 for none. */
  #activate(active) {
    this.#active = active;
    [...this.list.children].forEach((option, number) => (option.ariaSelected = String(number === active)));
    this.input.setAttribute("aria-activedescendant", this.list.children[active]?.id ?? "");
    this.list.children[active]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    const count = this.#offers.length;
    if (event.isComposing) return;
    if (count && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
      event.preventDefault();
      this.#activate(
        event.key === "ArrowDown" ? (this.#active + 1) % count : (Math.max(this.#active, 0) + count - 1) % count,
      );
    } else if (this.#active >= 0 && (event.key === "Enter" || event.key === "Tab")) {
      this.#choose(this.#offers[this.#active]);
    } else if (event.key === "Enter" || event.key === "Escape") {
      this.#close();
    }
  }

  /** @param {Place} place */
  #choose(place) {
    this.value = place.location;
    this.#say(lack(place));
    this.#close();
    this.input.dispatchEvent(new Event("change", { bubbles: true }));
  }
}

export const fields = { from: new EndField("from"), to: new EndField("to") };
