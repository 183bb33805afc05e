/** One folder that `wayword-page` has written. Its `edition.json` holds this, and so does its service worker. */
export interface Edition {
  /** Changes with any file. */
  name: string;
  blob: string;
  blobBytes: number;
  /** All but the service worker. */
  files: string[];
  /** So that no file of another edition is kept, as during an upload. */
  integrity: Record<string, string>;
}
