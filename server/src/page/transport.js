// How the page reaches whatever answers it. The static page of the npm package has its own in place of this one.

/**
 * @param {string} path
 * @param {string[][]} pairs
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export const send = (path, pairs, signal) =>
  fetch(`${path}?${new URLSearchParams(pairs)}`, { signal }).catch(() => {
    throw new Error("There is no connection to the planner. Trying again…");
  });
