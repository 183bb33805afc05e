// The start, the stops on the way and the destination, in their order.

import { button, find, make } from "./dom.js";
import { EndField } from "./end.js";
import { note } from "./notes.js";

/** @import { Pair } from "./view.js" */

const MOST_STOPS = 8;
const list = find("ends", HTMLElement);
const addButton = find("add-stop", HTMLElement);

/** @type {(number: number, count: number) => { id: string, kind: string, letter: string, label: string }} */
export function roleOf(number, count) {
  if (number === 0) return { id: "from", kind: "from", letter: "A", label: "From" };
  if (number === count - 1) return { id: "to", kind: "to", letter: "B", label: "To" };
  return { id: `via-${number}`, kind: "via", letter: String(number), label: `Stop ${number}` };
}

class Ends {
  /** @type {EndField[]} */
  fields = [];
  /** Called when a field has learnt its position. */
  onMove = () => {};
  /** @type {EndField["near"]} */
  #near;
  #placeholder = "";

  get values() {
    return this.fields.map((field) => field.value);
  }

  set values(values) {
    const learnt = new Map(this.fields.map((field) => [field.value, field.learnt]));
    if (values.length !== this.fields.length) {
      this.fields = values.map((_, number) => new EndField(roleOf(number, values.length).id));
      list.replaceChildren(...this.fields.map((_, number) => this.#row(number)));
      addButton.hidden = values.length - 2 >= MOST_STOPS;
    }
    this.fields.forEach((field, number) => {
      Object.assign(field, { value: values[number], near: this.#near });
      field.learnt = learnt.get(field.value) ?? field.learnt;
      field.input.placeholder = this.#placeholder;
    });
  }

  /** @param {string} words */
  set placeholder(words) {
    this.#placeholder = words;
    for (const field of this.fields) field.input.placeholder = words;
  }

  /** @param {EndField["near"]} near None if the map has no names. */
  lookNear(near) {
    const isFirst = !this.#near;
    this.#near = near;
    for (const field of this.fields) field.near = near;
    if (isFirst) this.fields.find((field) => field.input === document.activeElement)?.completeSoon();
  }

  /** @type {(number: number, location: string) => void} */
  set(number, location) {
    this.#change(this.values.with(number, location));
  }

  /** @param {string} location */
  addStop(location) {
    const empty = this.values.slice(0, -1).indexOf("", 1);
    if (empty > 0) this.set(empty, location);
    else this.#change(this.values.toSpliced(-1, 0, location));
  }

  reverse() {
    this.#change(this.values.toReversed());
  }

  /**
   * @param {boolean} looksUpNames
   * @param {(position: Pair) => void} onNewPlace Only while there can be no route.
   */
  async describe(looksUpNames, onNewPlace) {
    this.tell();
    const positions = await Promise.all(this.fields.map((field) => field.describe(looksUpNames)));
    const position = positions.findLast(Boolean);
    if (position && looksUpNames) onNewPlace(position);
    this.tell();
  }

  /** Shows what the fields have learnt. */
  tell() {
    const names = this.fields.map((field) => field.name);
    const trip = names[0] && names.at(-1) ? `${names[0]} to ${names.at(-1)}` : "";
    find("trip", HTMLElement).textContent = trip;
    document.title = trip ? `${trip} · wayword` : "wayword";
    note(
      "numbers",
      this.fields
        .map((field) => field.warning)
        .filter(Boolean)
        .join(" "),
    );
    this.onMove();
  }

  /** @param {string[]} values */
  #change(values) {
    this.values = values;
    list.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** @type {(number: number, step: number) => void} */
  #move(number, step) {
    const { values } = this;
    this.#change(values.with(number, values[number + step]).with(number + step, values[number]));
    this.fields[number + step].input.focus();
  }

  /** @param {number} number */
  #row(number) {
    const { kind, letter, label } = roleOf(number, this.fields.length);
    const { input, list: offers, caption } = this.fields[number];
    input.ariaLabel = label;
    const remove = () => {
      this.#change(this.values.toSpliced(number, 1));
      addButton.focus();
    };
    /** @type {[string, string, () => void][]} */
    const tools = [
      ["↑", `Move stop ${number} up`, () => this.#move(number, -1)],
      ["↓", `Move stop ${number} down`, () => this.#move(number, 1)],
      ["×", `Remove stop ${number}`, remove],
    ];
    const buttons = tools.map(([sign, words, act]) =>
      Object.assign(button("tool", sign, act), { ariaLabel: words, title: words }),
    );
    const pin = Object.assign(make("span", `pin ${kind}`, letter), { ariaHidden: "true" });
    return make("div", "end", pin, make("div", "field", input, caption), offers, ...(kind === "via" ? buttons : []));
  }
}

export const ends = new Ends();

addButton.onclick = () => {
  ends.addStop("");
  ends.fields.find((field, number) => number > 0 && !field.value)?.input.focus();
};
find("swap", HTMLElement).onclick = () => ends.reverse();
