// On a small screen the form folds away, so that the answer comes first.

import { find } from "./dom.js";

const panel = find("panel", HTMLElement);
const toggle = find("fold", HTMLElement);

/** @param {boolean} isFolded */
function fold(isFolded) {
  const hadFocus = find("form", HTMLElement).contains(document.activeElement);
  panel.classList.toggle("folded", isFolded);
  toggle.ariaExpanded = String(!isFolded);
  find("fold-verb", HTMLElement).textContent = isFolded ? "Change" : "Done";
  if (!toggle.offsetParent) return;
  panel.scrollTop = 0;
  if (isFolded && hadFocus) toggle.focus();
}

/**
 * @param {boolean} hasAnswer
 * @param {boolean} isNewTrip One who only changes an option goes on seeing the options.
 */
export function adaptFold(hasAnswer, isNewTrip) {
  toggle.hidden = !hasAnswer;
  if (isNewTrip && hasAnswer) fold(true);
  else if (!hasAnswer && panel.classList.contains("folded")) fold(false);
}

toggle.onclick = () => fold(!panel.classList.contains("folded"));
