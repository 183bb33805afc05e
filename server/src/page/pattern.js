// The pattern's field: the declared and the suggested patterns to pick from, and the mark under a fault.

import { find, make } from "./dom.js";

/** @import { About, Compiled, Fault } from "./server.js" */

const field = find("pattern", HTMLInputElement);
const underline = find("underline", HTMLElement);
const declared = find("declared", HTMLElement);
const suggested = find("suggested", HTMLElement);

field.addEventListener("scroll", () => (underline.scrollLeft = field.scrollLeft));
// The old mark would lie under other letters.
field.addEventListener("input", () => underline.replaceChildren());

/**
 * @param {string} words
 * @param {string} value What it puts into the field.
 * @param {string} expression
 */
function chip(words, value, expression) {
  const onclick = () => {
    field.value = value;
    field.dispatchEvent(new Event("change", { bubbles: true }));
  };
  return Object.assign(make("button", "", words), { type: "button", title: expression, value, onclick });
}

/** @param {About} about */
export function offerPatterns({ patterns, suggestions }) {
  declared.replaceChildren(...patterns.map(({ name, expression }) => chip(name, name, expression)));
  suggested.replaceChildren(...suggestions.map(({ words, expression }) => chip(words, expression, expression)));
  suggested.hidden = !suggestions.length;
  field.placeholder = patterns[0].name;
}

/**
 * From the fault to the end of its word. A fault at the very end gets a blank to lie under.
 * @param {string} text
 * @param {Fault} fault
 */
function marked(text, { column }) {
  const before = [...text].slice(0, column - 1).join("");
  const word = /^(?:[\p{L}\p{N}_@=-]+|.)/u.exec(text.slice(before.length))?.[0] ?? "\u00a0";
  return [before, make("mark", "", word), text.slice(before.length + word.length)];
}

/**
 * @param {string} text
 * @param {Compiled | { fault: Fault }} verdict
 */
export function showVerdict(text, verdict) {
  const isWrong = "fault" in verdict;
  const meaning = isWrong ? "" : verdict.isDeclared ? verdict.expression : "not precomputed";
  field.ariaInvalid = String(isWrong);
  underline.replaceChildren(...(isWrong ? marked(text, verdict.fault) : []));
  underline.scrollLeft = field.scrollLeft;
  find("fault", HTMLElement).textContent = isWrong ? verdict.fault.message : "";
  find("meaning", HTMLElement).textContent = meaning === text.trim() ? "" : meaning;
  for (const button of [declared, suggested].flatMap((group) => [...group.querySelectorAll("button")]))
    button.ariaPressed = String(button.value === text.trim());
}
