// The pattern's field: the declared patterns to pick from, and the mark under a fault.

import { find, make } from "./dom.js";

/** @import { About, Compiled, Fault } from "./server.js" */

const field = find("pattern", HTMLInputElement);
const underline = find("underline", HTMLElement);
const declared = find("declared", HTMLElement);

field.addEventListener("scroll", () => (underline.scrollLeft = field.scrollLeft));
// The old mark would lie under other letters.
field.addEventListener("input", () => underline.replaceChildren());

/** @param {About["patterns"]} patterns */
export function offerPatterns(patterns) {
  const buttons = patterns.map(({ name, expression }) => {
    const onclick = () => {
      field.value = name;
      field.dispatchEvent(new Event("change", { bubbles: true }));
    };
    return Object.assign(make("button", "", name), { type: "button", title: expression, onclick });
  });
  declared.replaceChildren(...buttons);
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
  for (const button of declared.children) button.ariaPressed = String(button.textContent === text.trim());
}
