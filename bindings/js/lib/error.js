// The one exception that wayword throws, besides a TypeError.

export class WaywordError extends Error {
  /** @param {{ code: string, message: string, column?: number }} refusal As the server words it. */
  constructor({ code, message, column }) {
    super(message);
    this.name = "WaywordError";
    this.code = code;
    if (column !== undefined) this.column = column;
  }
}
