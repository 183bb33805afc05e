// The pattern's field: the map's own patterns to pick from, the mark under a fault, and the help.

import { showChoices } from "./choices.js";
import { button, find, make } from "./dom.js";
import { forVisitor } from "./messages.js";

/** @import { About, Compiled, Fault } from "./server.js" */

const field = find("pattern", HTMLInputElement);
const underline = find("underline", HTMLElement);
const declared = find("declared", HTMLElement);
const [help, helpButton] = ["help", "help-button"].map((id) => find(id, HTMLElement));

field.addEventListener("scroll", () => (underline.scrollLeft = field.scrollLeft));
// The old mark would lie under other letters.
field.addEventListener("input", () => underline.replaceChildren());
helpButton.onclick = () => {
  helpButton.ariaExpanded = String(help.hidden);
  help.hidden = !help.hidden;
};

/** @param {{ name: string, expression: string }} pattern */
function chip({ name, expression }) {
  const choose = () => {
    field.value = name;
    field.dispatchEvent(new Event("change", { bubbles: true }));
  };
  return Object.assign(button("", name, choose), { title: expression, value: name });
}

/**
 * @param {About} about
 * @param {string[]} modes The expressions that have a button already.
 */
export function offerPatterns({ patterns }, modes) {
  declared.replaceChildren(...patterns.filter(({ expression }) => !modes.includes(expression)).map(chip));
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
  const meaning = isWrong ? "" : verdict.expression;
  const fault = find("fault", HTMLElement);
  field.ariaInvalid = String(isWrong);
  underline.replaceChildren(...(isWrong ? marked(text, verdict.fault) : []));
  underline.scrollLeft = field.scrollLeft;
  fault.textContent = forVisitor(isWrong ? verdict.fault.message : (verdict.warning ?? ""));
  fault.className = isWrong ? "" : "doubt";
  find("meaning", HTMLElement).textContent = meaning === text.trim() ? "" : meaning;
  for (const chip of declared.querySelectorAll("button")) chip.ariaPressed = String(chip.value === text.trim());
  showChoices(meaning);
}
