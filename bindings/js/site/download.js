// Downloads a large file over a link that may be slow or break off.

/** A host that sends nothing for this long has stalled. */
const PATIENCE_MILLIS = 15_000;

export class Download {
  #address;
  #bytes;
  loaded = 0;

  /**
   * @param {URL} address
   * @param {number} length
   */
  constructor(address, length) {
    this.#address = address;
    this.#bytes = new Uint8Array(length);
  }

  /**
   * Goes on where an earlier call broke off, if the host can.
   * @param {() => void} onProgress
   */
  async finish(onProgress) {
    if (this.loaded === this.#bytes.length) return this.#bytes;
    const stall = new AbortController();
    const watch = () => setTimeout(() => stall.abort(new Error("the download stalled")), PATIENCE_MILLIS);
    let watchdog = watch();
    try {
      const headers = new Headers(this.loaded ? { range: `bytes=${this.loaded}-` } : {});
      const response = await fetch(this.#address, { headers, signal: stall.signal });
      if (response.status !== 206) this.loaded = 0;
      if (!response.ok) throw new Error(`${this.#address.pathname.split("/").at(-1)} answered ${response.status}`);
      const reader = response.body?.getReader();
      for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
        clearTimeout(watchdog);
        watchdog = watch();
        if (this.loaded + part.value.length > this.#bytes.length) break;
        this.#bytes.set(part.value, this.loaded);
        this.loaded += part.value.length;
        onProgress();
      }
    } catch (error) {
      throw stall.signal.reason ?? error;
    } finally {
      clearTimeout(watchdog);
    }
    if (this.loaded === this.#bytes.length) return this.#bytes;
    this.loaded = 0;
    throw new Error("the host has another file than it lists");
  }
}
