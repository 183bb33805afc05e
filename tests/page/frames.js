// Measures the page while it pans and zooms on every frame. Usage: node tests/page/frames.js BLOB QUERY

import { launch, painted, serve } from "./browser.js";

const FRAMES = 300;

/** @type {(millis: number[]) => string} */
function spread(millis) {
  const at = (/** @type {number} */ share) =>
    millis.sort((a, b) => a - b)[Math.floor(share * (millis.length - 1))]?.toFixed(1);
  return `median ${at(0.5)}, 95th percentile ${at(0.95)}, most ${at(1)} ms (${millis.length})`;
}

/**
 * Runs in the page. Gives the times between frames, and between the pictures of the backdrop.
 * @param {[string, number]} gesture
 */
async function perform([gesture, count]) {
  const surface = /** @type {HTMLElement} */ (document.getElementById("surface"));
  /** @type {number[][]} */
  const [frames, pictures] = [[], []];
  const transfer = ImageBitmapRenderingContext.prototype.transferFromImageBitmap;
  ImageBitmapRenderingContext.prototype.transferFromImageBitmap = function (/** @type {ImageBitmap} */ picture) {
    pictures.push(performance.now());
    transfer.call(this, picture);
  };
  for (let frame = 0; frame < count; frame++) {
    frames.push(await new Promise(requestAnimationFrame));
    const [clientX, clientY] = [800 + 300 * Math.sin(frame / 25), 400 + 200 * Math.sin(frame / 17)];
    const deltaY = 12 * Math.sign(-Math.cos(frame / 40));
    if (gesture === "pan") surface.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX, clientY }));
    else surface.dispatchEvent(new WheelEvent("wheel", { deltaY, clientX: 800, clientY: 400, bubbles: true }));
  }
  return [frames, pictures].map((times) => times.slice(1).map((time, at) => time - times[at]));
}

const [blob, query = ""] = process.argv.slice(2);
const [server, browser] = [await serve(blob), await launch()];
try {
  for (const gesture of ["pan", "zoom"]) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 860 } });
    await page.goto(`${server.address}?${query}`, { waitUntil: "networkidle" });
    await painted(page);
    await page.mouse.move(800, 400);
    if (gesture === "pan") await page.mouse.down();
    const [frames, pictures] = await page.evaluate(perform, /** @type {[string, number]} */ ([gesture, FRAMES]));
    console.log(`${gesture}: frames ${spread(frames)}; pictures ${spread(pictures)}`);
    await page.close();
  }
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
