// Finds and makes elements. Text only ever goes in as text, so no name in the data can become markup.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${type.name} #${id}`);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  element.append(...children);
  return element;
}

/** @type {(classes: string, words: string, onclick: () => void) => HTMLButtonElement} */
export const button = (classes, words, onclick) =>
  Object.assign(make("button", classes, words), { type: "button", onclick });

/**
 * @param {HTMLElement} element
 * @param {string} colour
 */
export function coloured(element, colour) {
  element.style.setProperty("--colour", colour);
  return element;
}

/**
 * @template T
 * @param {T | null} context What `getContext` gave.
 */
export function needed(context) {
  if (context) return context;
  throw new Error("this browser cannot draw on a canvas");
}
