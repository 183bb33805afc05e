// Has the page kept for use with no network, and tells how that went.

import { button } from "./dom.js";
import { status } from "./notes.js";

const NOT_KEPT = "This page could not be saved for use with no network";
/** Good news goes away by itself after this long. */
const SHOWN_MILLIS = 8000;

let timer = 0;

/** @type {(words: string, action?: HTMLElement) => void} */
function say(words, action) {
  clearTimeout(timer);
  status("offline", words, ...(action ? [action] : []));
  if (!action) timer = window.setTimeout(() => status("offline"), SHOWN_MILLIS);
}

/** @type {(cause: string) => void} */
const complain = (cause) =>
  say(
    `${NOT_KEPT}: ${cause}.`,
    button("", "Close", () => status("offline")),
  );

/** @type {(worker: ServiceWorker | null, isUpdate: boolean) => void} It may have begun before a reload. */
function follow(worker, isUpdate) {
  const changed = () => {
    if (worker?.state === "activated") {
      worker.removeEventListener("statechange", changed);
      if (isUpdate)
        say(
          "A newer map is saved.",
          button("", "Use it", () => location.reload()),
        );
      else say("Saved. It now works with no network.");
    } else if (worker?.state === "redundant" && !isUpdate) {
      complain("a file is missing, or there is no room");
    }
  };
  worker?.addEventListener("statechange", changed);
  changed();
}

/** The worker that served this page. Any later one has another edition. */
const serving = navigator.serviceWorker?.controller;

export async function keepOffline() {
  if (!("serviceWorker" in navigator)) return complain("that needs HTTPS");
  try {
    const registration = await navigator.serviceWorker.register("keeper.js", { updateViaCache: "none" });
    const followNewest = () => {
      const newest = registration.installing ?? registration.waiting ?? registration.active;
      follow(newest, Boolean(serving) && newest !== serving);
    };
    registration.onupdatefound = followNewest;
    followNewest();
    // With no network this fails, and nothing is lost.
    if (registration.active) await registration.update().catch(() => {});
  } catch (error) {
    if (!serving) complain(/** @type {Error} */ (error).message);
  }
}
