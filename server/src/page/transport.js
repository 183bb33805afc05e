// How the page reaches whatever answers it. The static page of the npm package has its own in place of this one.

/**
 * @param {string} path
 * @param {Record<string, string>} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export const send = (path, parameters, signal) =>
  fetch(`${path}?${new URLSearchParams(parameters)}`, { signal }).catch(() => {
    throw new Error("The server does not answer; is `wayword serve` still running?");
  });
