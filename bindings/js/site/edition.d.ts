/** One folder that `wayword-page` has written. Its `edition.json` holds this, and so does its service worker. */
export interface Edition {
  /** Changes with any file. */
  name: string;
  blob: string;
  blobBytes: number;
  moduleBytes: number;
  /** A file that turns the blob of the edition before into this one's. */
  patch?: { name: string; base: string };
  /** All but the service worker and the patch. */
  files: string[];
  /** So that no file of another edition is kept, as during an upload. */
  integrity: Record<string, string>;
}
