// Reads a Mapbox vector tile, as far as `tiles/mod.rs` uses the format: a feature is a point, a line or the rings
// of an area, and its properties are texts.

/** @typedef {{ layer: string, properties: Record<string, string>, isArea: boolean, parts: number[][] }} Feature A part has x and y in turn, from 0 to 1. */

const decoder = new TextDecoder();
const TILE = { layer: 3 };
const LAYER = { name: 1, feature: 2, key: 3, value: 4, extent: 5 };
const FEATURE = { tags: 2, type: 3, geometry: 4 };
const [MOVE_TO, CLOSE_PATH, POLYGON] = [1, 7, 3];
const VALUE = { text: 1 };

/** Protocol buffers. */
export class Reader {
  #bytes;
  #at = 0;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
  }

  get isDone() {
    return this.#at >= this.#bytes.length;
  }

  unsigned() {
    let number = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = this.#bytes[this.#at++];
      number += (byte & 127) * weight;
    }
    return number;
  }

  signed() {
    const zigzag = this.unsigned();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  text() {
    return decoder.decode(this.#bytes);
  }

  /** Each field's values, by its number. A varint comes as a reader too. */
  fields() {
    /** @type {Record<number, Reader[] | undefined>} */
    const fields = {};
    while (!this.isDone) {
      const key = this.unsigned();
      const before = this.#at;
      const number = this.unsigned();
      const hasLength = key % 8 === 2;
      const start = hasLength ? this.#at : before;
      this.#at += hasLength ? number : 0;
      (fields[key >> 3] ??= []).push(new Reader(this.#bytes.subarray(start, this.#at)));
    }
    return fields;
  }
}

/** @type {(geometry: Reader, extent: number) => number[][]} */
function readParts(geometry, extent) {
  /** @type {number[][]} */
  const parts = [];
  let x = 0;
  let y = 0;
  while (!geometry.isDone) {
    const command = geometry.unsigned();
    if (command % 8 === MOVE_TO) parts.push([]);
    for (let count = command % 8 === CLOSE_PATH ? 0 : command >> 3; count > 0; count--) {
      x += geometry.signed();
      y += geometry.signed();
      parts[parts.length - 1].push(x / extent, y / extent);
    }
  }
  return parts;
}

/** @type {(reader: Reader) => Feature[]} */
function readLayer(reader) {
  const fields = reader.fields();
  const layer = fields[LAYER.name]?.[0].text() ?? "";
  const extent = fields[LAYER.extent]?.[0].unsigned() ?? 4096;
  const keys = fields[LAYER.key]?.map((key) => key.text()) ?? [];
  const values = fields[LAYER.value]?.map((value) => value.fields()[VALUE.text]?.[0].text() ?? "") ?? [];
  return (fields[LAYER.feature] ?? []).map((feature) => {
    const own = feature.fields();
    const tags = own[FEATURE.tags]?.[0];
    const geometry = own[FEATURE.geometry]?.[0];
    /** @type {Record<string, string>} */
    const properties = {};
    while (tags && !tags.isDone) properties[keys[tags.unsigned()]] = values[tags.unsigned()];
    const isArea = own[FEATURE.type]?.[0].unsigned() === POLYGON;
    return { layer, properties, isArea, parts: geometry ? readParts(geometry, extent) : [] };
  });
}

/** @type {(buffer: ArrayBuffer) => Feature[]} */
export const readTile = (buffer) => new Reader(new Uint8Array(buffer)).fields()[TILE.layer]?.flatMap(readLayer) ?? [];
