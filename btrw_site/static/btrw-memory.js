// What the book remembers about a reader: her answers, the versions of each problem that she
// has seen, and her edits to cells. Other scripts reach it only through window.btrwMemory.
//
// Each record is one entry in localStorage, read when it is needed and never cached. So a tab
// writes only the record that it changes, and a damaged entry costs only that record.
// docs/maintaining/progress.md describes the format.
"use strict";

/**
 * @typedef {object} Mark Her attempts at one quick check, problem or task.
 * @property {boolean} right She has got it right at some time.
 * @property {boolean} missed Her latest go at it began with a wrong answer.
 * @property {number} at When that was, in milliseconds since 1970.
 *
 * @typedef {{ versions: string[], at: number }} Seen The versions of a problem, in the order seen.
 * @typedef {{ code: string, at: number }} Edit
 * @typedef {{ marks: Mark, seen: Seen, edits: Edit }} Records
 * @typedef {keyof Records} Kind
 */

/**
 * An `id` names something on this page, as "task-3-wait" does, or on any page, as
 * "book/03-martingales#task-3-wait" does. After any change, in this tab or another, the window
 * gets the event "btrw-memory".
 *
 * @typedef {object} Memory
 * @property {(id: string) => string | undefined} edit Her code for a cell.
 * @property {(id: string, code: string | undefined) => boolean} saveEdit Keep her code, or
 *   forget it. False if it will last only until she leaves the page.
 * @property {(id: string, right: boolean, missed?: boolean) => boolean} mark Record an attempt.
 * @property {(id: string) => boolean} isRight
 * @property {(id: string) => Mark | undefined} markOf
 * @property {(id: string) => string[]} seen
 * @property {(id: string, versions: string[]) => boolean} saveSeen
 * @property {(address: string) => string} idAt The full id of what a link leads to.
 * @property {(name: string) => unknown} note What this tab has noted, such as her place on a page.
 * @property {(name: string, value: unknown) => boolean} saveNote Keep it until the tab is closed.
 * @property {() => boolean} canKeep Will the browser take another record?
 * @property {() => string} toFile
 * @property {(text: string) => { marked: string[], edits: number, kept: boolean }} addFile Add a
 *   saved file to what is here. If it is not one, throw an Error for her to read.
 * @property {() => void} clear
 */

{
  const FORMAT = "btrw-progress";
  const VERSION = 1;

  // Two editions on one host share its storage, so each key holds the edition's own folder.
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  const root = new URL("..", script.src).pathname;
  const prefix = `${FORMAT} ${VERSION} ${root} `;

  /** As in _toc.yml: "book/01-model". A host may leave off the ending. @param {string} path */
  const pageAt = (path) => decodeURIComponent(path.slice(root.length)).replace(/\.html$/, "");

  /** What a sound record of each kind holds, besides its time. */
  const IS_SOUND = {
    marks: (/** @type {Mark} */ { right, missed }) =>
      typeof right === "boolean" && typeof missed === "boolean",
    seen: (/** @type {Seen} */ { versions }) =>
      Array.isArray(versions) && versions.every((version) => typeof version === "string"),
    edits: (/** @type {Edit} */ { code }) => typeof code === "string",
  };
  const KINDS = /** @type {Kind[]} */ (Object.keys(IS_SOUND));

  /** @param {Kind} kind @param {any} record */
  const isSound = (kind, record) => Number.isFinite(record?.at) && IS_SOUND[kind](record);

  /** Entries that storage refused. They last until she leaves. @type {Map<string, string>} */
  const refused = new Map();

  /** @param {Kind} kind @param {string} id */
  const keyOf = (kind, id) =>
    `${prefix}${kind} ${id.includes("#") ? id : `${pageAt(location.pathname)}#${id}`}`;

  const announce = () => dispatchEvent(new Event("btrw-memory"));

  /** @template {Kind} K @param {K} kind @param {string} id @returns {Records[K] | undefined} */
  const read = (kind, id) => {
    const key = keyOf(kind, id);
    try {
      const record = JSON.parse(refused.get(key) ?? localStorage.getItem(key) ?? "null");
      return isSound(kind, record) ? record : undefined;
    } catch {
      return undefined; // Storage is blocked, or the entry is damaged.
    }
  };

  /** Was it stored? @param {string} key @param {object | null} record null to forget it */
  const write = (key, record) => {
    try {
      if (record) localStorage.setItem(key, JSON.stringify(record));
      else localStorage.removeItem(key);
      refused.delete(key);
      return true;
    } catch {
      refused.set(key, JSON.stringify(record)); // Storage is blocked or full.
      return false;
    }
  };

  /** @param {Kind} kind @param {string} id @param {object | null} fields */
  const change = (kind, id, fields) => {
    const kept = write(keyOf(kind, id), fields && { ...fields, at: Date.now() });
    announce();
    return kept;
  };

  /** This edition's keys that begin so. @param {string} start */
  const keys = (start) => {
    const all = new Set(refused.keys());
    try {
      for (const key of Object.keys(localStorage)) all.add(key);
    } catch {
      // Storage is blocked.
    }
    return [...all].filter((key) => key.startsWith(start)).sort();
  };

  /** Every record of a kind, by its full id. @param {Kind} kind */
  const everything = (kind) => {
    const start = `${prefix}${kind} `;
    const ids = keys(start).map((key) => key.slice(start.length));
    return Object.fromEntries(ids.map((id) => [id, read(kind, id)]));
  };

  /** The records in a saved file, all sound. @param {string} text @returns {[Kind, string, any][]} */
  const recordsIn = (text) => {
    let file;
    try {
      file = JSON.parse(text);
    } catch {
      // Refused below.
    }
    if (file?.format !== FORMAT)
      throw new Error("That is not a progress file saved from this book, or it is cut short.");
    if (file.version > VERSION)
      throw new Error("That file was saved by a later version of the book. Load it there.");
    const damaged = new Error("That progress file is damaged.");
    if (file.version !== VERSION) throw damaged;
    return KINDS.flatMap((kind) => {
      if (file[kind]?.constructor !== Object) throw damaged;
      return Object.entries(file[kind]).map(([id, record]) => {
        if (!id.includes("#") || !isSound(kind, record)) throw damaged;
        return /** @type {[Kind, string, any]} */ ([kind, id, record]);
      });
    });
  };

  /**
   * One record from two. The later one holds, but nothing right or seen is forgotten.
   * @param {Kind} kind @param {any} here @param {any} loaded
   */
  const merged = (kind, here, loaded) => {
    if (!here) return loaded;
    const [earlier, later] = loaded.at > here.at ? [here, loaded] : [loaded, here];
    if (kind === "marks") return { ...later, right: earlier.right || later.right };
    if (kind === "seen")
      return { ...later, versions: [...new Set([...earlier.versions, ...later.versions])] };
    return later;
  };

  /** @type {Memory} */
  const memory = {
    edit: (id) => read("edits", id)?.code,
    saveEdit: (id, code) => change("edits", id, code === undefined ? null : { code }),
    mark: (id, right, missed = !right) =>
      change("marks", id, { right: right || memory.isRight(id), missed }),
    isRight: (id) => read("marks", id)?.right ?? false,
    markOf: (id) => read("marks", id),
    seen: (id) => read("seen", id)?.versions ?? [],
    saveSeen: (id, versions) => change("seen", id, { versions }),
    idAt: (address) => pageAt(new URL(address).pathname) + new URL(address).hash,
    note(name) {
      try {
        return JSON.parse(sessionStorage.getItem(prefix + name) ?? "");
      } catch {
        return undefined; // There is no such note, or storage is blocked.
      }
    },
    saveNote(name, value) {
      try {
        sessionStorage.setItem(prefix + name, JSON.stringify(value));
        return true;
      } catch {
        return false;
      }
    },
    canKeep() {
      const key = `${FORMAT} trial`;
      const kept = write(key, { asLongAsARecord: " ".repeat(200) });
      write(key, null);
      return kept;
    },
    toFile() {
      const records = Object.fromEntries(KINDS.map((kind) => [kind, everything(kind)]));
      return JSON.stringify({ format: FORMAT, version: VERSION, ...records }, null, 1);
    },
    addFile(text) {
      const records = recordsIn(text);
      const stored = records.map(([kind, id, record]) =>
        write(keyOf(kind, id), merged(kind, read(kind, id), record)),
      );
      announce();
      const ids = (/** @type {Kind} */ kind) => records.filter(([one]) => one === kind).map(([, id]) => id);
      return { marked: ids("marks"), edits: ids("edits").length, kept: stored.every(Boolean) };
    },
    clear() {
      for (const key of keys(prefix)) write(key, null);
      announce();
    },
  };
  Object.assign(window, { btrwMemory: memory });

  addEventListener("storage", ({ key }) => {
    if (key === null || key.startsWith(prefix)) announce();
  });
  // A page that Back brings out of the browser's cache has missed those events.
  addEventListener("pageshow", ({ persisted }) => persisted && announce());
}
