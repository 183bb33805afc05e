// Has the page kept for use with no network, and tells how that went.

import { note } from "./notes.js";

const NOT_KEPT = "This page could not be saved for use with no network";

/** @type {(worker: ServiceWorker | null, isUpdate: boolean) => void} */
function follow(worker, isUpdate) {
  worker?.addEventListener("statechange", function changed() {
    if (worker.state === "activated") {
      worker.removeEventListener("statechange", changed);
      note("offline", isUpdate ? "A newer map is saved. Reload to use it." : "Saved. It now works with no network.");
    } else if (worker.state === "redundant" && !isUpdate) {
      note("offline", `${NOT_KEPT}: a file is missing, or there is no room.`);
    }
  });
}

export async function keepOffline() {
  if (!("serviceWorker" in navigator)) return note("offline", `${NOT_KEPT}: that needs HTTPS.`);
  try {
    const registration = await navigator.serviceWorker.register("keeper.js", { updateViaCache: "none" });
    const followNewest = () => follow(registration.installing, registration.active !== null);
    registration.onupdatefound = followNewest;
    followNewest();
    // With no network this fails, and nothing is lost.
    if (registration.active) await registration.update().catch(() => {});
  } catch (error) {
    if (!navigator.serviceWorker.controller) note("offline", `${NOT_KEPT}: ${/** @type {Error} */ (error).message}`);
  }
}
