// The page's side of the worker: one run at a time, and a way to stop.

/**
 * @typedef {object} Settings What page.py tells the page. All but `barred` are addresses.
 * @property {string} code The chapter's code cells, as pairs of id and code.
 * @property {string} editor
 * @property {string} python This module.
 * @property {string} worker
 * @property {string} book A zip of the book's own Python.
 * @property {string} pyodide The interpreter's folder.
 * @property {string} [numpy] Its wheel, if that is beside the site.
 * @property {string} distribution The folder of Pyodide's other packages.
 * @property {Record<string, string>} barred For a module that cannot run here, the reason.
 *
 * @typedef {{ task?: string, error?: string, cell?: string, missing?: string }} Ending
 *   How Python ended a run: see runner.py.
 *
 * @typedef {{ kind: "text" | "figure" | "status" | "loading" | "again", content: string }} News
 *   Something that happens during a run. After "again", the output so far is void.
 * @typedef {{ kind: "ended", ending: Ending } | { kind: "broken", content: string }} Last
 * @typedef {News | Last} Report
 */

/** @type {Worker | undefined} */
let worker;
/** The run in hand, and then those that wait for it.
 * @type {{ request: object, hear: (news: News) => void, finish: (last: Last) => void }[]} */
const queue = [];

/** End the worker, and with it the run in hand. @param {string} why */
function abandon(why) {
  if (worker) worker.onmessage = null; // It may have sent more already.
  worker?.terminate();
  worker = undefined;
  queue.shift()?.finish({ kind: "broken", content: why });
}

/** Start the first run in the queue. @param {Settings} settings */
function next(settings) {
  if (!queue.length) return;
  worker ??= new Worker(settings.worker, { type: "module" });
  worker.onmessage = (/** @type {MessageEvent<Report>} */ { data }) => {
    if (data.kind === "ended") queue.shift()?.finish(data);
    else if (data.kind === "broken") abandon(data.content);
    else return queue[0]?.hear(data);
    next(settings);
  };
  worker.onerror = () => {
    abandon("Python could not start. Check your connection, and reload the page.");
    next(settings);
  };
  worker.postMessage(queue[0].request);
}

/**
 * Run a cell, after any that are running already.
 * @param {Settings} settings
 * @param {[string, string][]} cells every code cell's id and code, in order
 * @param {string} target the id of the one to run
 * @param {(news: News) => void} hear
 * @returns {Promise<Last>}
 */
export function run(settings, cells, target, hear) {
  return new Promise((finish) => {
    queue.push({ request: { settings, cells: JSON.stringify(cells), target }, hear, finish });
    if (queue.length === 1) next(settings);
    else hear({ kind: "status", content: "Waiting for another cell to finish…" });
  });
}

/** Stop every run. The next one starts Python again. */
export function stop() {
  while (queue.length) abandon("Stopped.");
}
