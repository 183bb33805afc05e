// Replaces the folder of a page, and keeps what its host or its owner needs there.

import fs from "node:fs";
import path from "node:path";

/** @import { Edition } from "../site/edition.js" */

export const EDITION = "edition.json";
export const KEEPER = "keeper.js";
/** What tells a host how to serve the folder, and anything hidden, such as `.nojekyll` or `.git`. */
const CARRIED_OVER = /^(?:\..*|CNAME|_headers|_redirects|robots\.txt|404\.html)$/;
/** What a file manager leaves in any folder. */
const LITTER = /^(?:\.DS_Store|\._.*|Thumbs\.db|desktop\.ini)$/;

/** @type {(folder: string) => Edition | undefined} What an earlier call has written there. */
export function editionIn(folder) {
  try {
    return JSON.parse(fs.readFileSync(path.join(folder, EDITION), "utf8"));
  } catch {
    return undefined;
  }
}

/** @type {(folder: string, below?: string) => string[]} */
const filesIn = (folder, below = "") =>
  fs
    .readdirSync(path.join(folder, below), { withFileTypes: true })
    .filter(({ name }) => !LITTER.test(name) && (below || !CARRIED_OVER.test(name)))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(folder, `${below}${entry.name}/`) : [below + entry.name]));

/** @param {string} folder */
function checkReplaceable(folder) {
  if (!fs.statSync(folder).isDirectory()) throw new Error(`${folder} is a file; name a folder`);
  const edition = editionIn(folder);
  const ours = Array.isArray(edition?.files) ? [...edition.files, edition.patch?.name, KEEPER] : [];
  const foreign = filesIn(folder).find((name) => !ours.includes(name));
  if (foreign) throw new Error(`${folder} holds ${foreign}, which would be lost; name a new or an empty folder`);
}

/**
 * The folder appears whole or not at all.
 * @param {Map<string, Uint8Array | string>} files
 * @param {string} given
 */
export function publish(files, given) {
  const exists = fs.existsSync(given);
  const folder = exists ? fs.realpathSync(given) : path.resolve(given);
  if (exists) checkReplaceable(folder);
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const scratch = fs.mkdtempSync(`${folder}.draft-`);
  const draft = path.join(scratch, "new");
  const old = path.join(scratch, "old");
  try {
    for (const [name, content] of files) {
      fs.mkdirSync(path.dirname(path.join(draft, name)), { recursive: true });
      fs.writeFileSync(path.join(draft, name), content);
    }
    for (const name of exists ? fs.readdirSync(folder).filter((name) => CARRIED_OVER.test(name)) : [])
      fs.cpSync(path.join(folder, name), path.join(draft, name), { recursive: true, verbatimSymlinks: true });
    if (exists) fs.renameSync(folder, old);
    fs.renameSync(draft, folder);
  } finally {
    if (!fs.existsSync(folder) && fs.existsSync(old)) fs.renameSync(old, folder);
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
