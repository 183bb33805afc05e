// The field of a route's end. It completes names as one types, and says under itself which place it stands for.

import { make } from "./dom.js";
import * as server from "./server.js";
import { positionText } from "./words.js";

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
export const title = ({ name, area }) => (area ? `${name}, ${area}` : name);

/** @type {(place: Place) => string} */
const lack = ({ missing_number }) => (missing_number ? `number ${missing_number} is not on the map` : "");

/** @type {(location: string) => Pair | undefined} That of `LAT,LON`, or of a place that was chosen. */
function positionOf(location) {
  const [lat, lon] = (SUFFIX.exec(location)?.[0].slice(3) ?? location).split(",").map(Number);
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? [lon, lat] : undefined;
}

export class EndField {
  /** @type {(() => Pair) | undefined} Where to look first. Without it, the blob has no names. */
  near;
  /** @type {Pair | undefined} */
  position;
  /** Tells of a house number that the map lacks. */
  warning = "";
  /** What it is called in the page's title. */
  name = "";
  /** Whether its text is still being typed. */
  isUnfinished = false;
  #described = "";
  #suffix = "";
  /** @type {Place[]} */
  #offers = [];
  #active = -1;
  #pause = 0;
  #completing = new AbortController();
  #naming = new AbortController();

  /** @param {string} id */
  constructor(id) {
    this.input = Object.assign(make("input", ""), {
      id,
      maxLength: 200,
      role: "combobox",
      ariaAutoComplete: "list",
      ariaExpanded: "false",
      enterKeyHint: "search",
    });
    this.list = Object.assign(make("ul", ""), {
      id: `${id}-offers`,
      role: "listbox",
      ariaLabel: "Places",
      hidden: true,
    });
    this.caption = Object.assign(make("p", ""), { id: `${id}-place`, ariaLive: "polite" });
    this.input.setAttribute("aria-controls", this.list.id);
    this.input.setAttribute("aria-describedby", this.caption.id);
    this.input.addEventListener("input", () => this.#typed());
    this.input.addEventListener("keydown", (event) => this.#pressed(event));
    this.input.addEventListener("change", () => (this.isUnfinished = false));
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
    this.#forget();
  }

  /** What it knows of its place, which goes along when the place moves to another field. */
  get learnt() {
    const { position, name, warning } = this;
    return { position, name, warning, caption: this.caption.textContent };
  }

  set learnt({ caption, ...others }) {
    Object.assign(this, others);
    this.caption.textContent = caption;
  }

  get isName() {
    return Boolean(this.near) && !NO_NAME.test(this.value);
  }

  /** @returns {Record<string, string>} */
  get bias() {
    return this.near ? { near: positionText(this.near()) } : {};
  }

  /** @param {Place | null | undefined} place What the server took a name for. */
  tell(place) {
    if (!place) return;
    this.#naming.abort();
    [this.position, this.name] = [[place.lon, place.lat], place.name];
    this.caption.textContent = title(place) === this.input.value.trim() ? "" : title(place);
    if (lack(place)) this.warning = `${title(place)}: ${lack(place)}.`;
  }

  /**
   * Says what lies at a pin. Gives the position of a name that is new.
   * @param {boolean} looksUpNames A route's answer tells what its names mean.
   */
  async describe(looksUpNames) {
    const isChosen = Boolean(this.#suffix);
    if (this.#described === this.value || !this.near || (this.isName && !isChosen && !looksUpNames)) return;
    this.#described = this.value;
    if (isChosen || !(this.isName || this.position)) return this.position;
    const { signal } = (this.#naming = new AbortController());
    const [place] = await server.find({ text: this.value, ...this.bias, limit: "1" }, signal).catch(() => []);
    if (!place || signal.aborted) return;
    if (this.isName) this.tell(place);
    else [this.caption.textContent, this.name] = [`near ${title(place)}`, place.name];
    return this.isName ? this.position : undefined;
  }

  #forget() {
    this.isUnfinished = false;
    this.#naming.abort();
    [this.position, this.name] = [positionOf(this.value), this.input.value.trim().split(", ")[0]];
    this.caption.textContent = this.warning = this.#described = "";
  }

  #typed() {
    this.#suffix = "";
    this.#forget();
    this.isUnfinished = true;
    this.completeSoon();
  }

  completeSoon() {
    this.#stopAsking();
    this.#activate(-1);
    if (!this.isName) return this.#close();
    this.#pause = window.setTimeout(() => void this.#complete(), PAUSE_MILLIS);
  }

  async #complete() {
    const { signal } = this.#completing;
    const places = await server.find({ text: this.value, ...this.bias, limit: MOST_OFFERS }, signal).catch(() => []);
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
    this.tell(place);
    this.#close();
    this.input.dispatchEvent(new Event("change", { bubbles: true }));
  }
}
