// The page's address holds the experiment. It is kept after the ?, where it outlasts a jump
// to a heading. A link may also give it after the #, which loads no new page.

import { DEFAULTS, PINNED, fieldsOf, linkOf } from "../core/settings.js";

/**
 * The experiment in the address, the run that is `pinned` beside it, and whether a link has
 * just `invited` the reader to see them. A link that names no pinned run leaves hers alone.
 * @param {boolean} arriving the page has just been loaded
 */
export function readAddress(arriving) {
  const linked = fieldsOf(location.hash.slice(1)),
    kept = fieldsOf(location.search);
  // After Back or a reload, the reader's place is wherever they left it.
  const [load] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  const invited = Boolean(linked ?? (kept && arriving && load?.type === "navigate" && !location.hash));
  const pinned = fieldsOf(location.hash.slice(1), PINNED) ?? fieldsOf(location.search, PINNED);
  return { fields: linked ?? kept ?? DEFAULTS, pinned, invited };
}

/** @param {string} text */
const setsARun = (text) => fieldsOf(text) ?? fieldsOf(text, PINNED);

/** This page's address, with the experiment in place of any other. @param {string} link */
function addressWith(link) {
  const address = new URL(location.href);
  const others = address.search.slice(1).split("&").filter((pair) => pair && !setsARun(pair));
  address.search = [...others, link].filter(Boolean).join("&");
  if (setsARun(address.hash.slice(1))) address.hash = "";
  return address;
}

/** @param {string} link */
export function writeAddress(link) {
  try {
    history.replaceState(history.state, "", addressWith(link === linkOf(DEFAULTS) ? "" : link));
  } catch {
    // A sandboxed frame has no address to write in, and Safari rations the writing.
  }
}

/** For a friend, who should land at the laboratory and not at a heading. @param {string} link */
export function sharedAddress(link) {
  const address = addressWith(link);
  if (document.getElementById(address.hash.slice(1))) address.hash = "";
  return address.href;
}
