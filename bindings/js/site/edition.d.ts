/** One folder that `wayword-page` has written. Its `edition.json` holds this, and so does its service worker. */
export interface Edition {
  /** Changes with any file. */
  name: string;
  blob: string;
  blobBytes: number;
  /** All but the service worker. */
  files: string[];
  /** Only for what no host rewrites. */
  integrity: Record<string, string>;
}
