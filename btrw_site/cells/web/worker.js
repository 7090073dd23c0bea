// Python, in a worker, so that the page never freezes and Stop can end it at any moment.
//
// It is sent { settings, cells, target }, and answers with the Reports of python.js.

/** @import { PyodideAPI } from "pyodide" */
/** @import { Report, Settings } from "./python.js" */

// Far more than any cell of the book needs, and little enough for a phone.
const MAX_BYTES = 600e6;
const MAX_CHARACTERS = 50_000;
const MAX_FIGURES = 20;

/** @param {Report} message */
const report = (message) => postMessage(message);

/** Say why this worker can do no more. The page then ends it. @param {string} why */
const giveUp = (why) => report({ kind: "broken", content: why });

const OUT_OF_MEMORY =
  `Stopped: the code asked for over ${MAX_BYTES / 1e6} MB of memory. ` +
  "Look for a list that grows without end, or try smaller arrays.";

// Left alone, Python would grow to 4 GB, and a phone would close the tab long before.
const grow = WebAssembly.Memory.prototype.grow;
WebAssembly.Memory.prototype.grow = function (/** @type {number} */ pages) {
  if (this.buffer.byteLength + pages * 65_536 <= MAX_BYTES) return grow.call(this, pages);
  giveUp(OUT_OF_MEMORY);
  throw new RangeError(OUT_OF_MEMORY);
};

/**
 * Do some loading, and report how much has arrived. Pyodide tells of neither progress nor
 * every failure, so its calls to `fetch` are watched.
 * @template T
 * @param {string} what such as "Python"
 * @param {string} from its address
 * @param {() => Promise<T>} load
 * @returns {Promise<T>}
 */
async function loading(what, from, load) {
  const plainFetch = fetch;
  let bytes = 0;
  const fail = () =>
    giveUp(
      `Could not fetch ${what} from ${new URL(from).host}. Check your connection and ` +
        "run again, or download the notebook. What you see below is the book's own output.",
    );
  /** @param {Response} response */
  const count = async (response) => {
    if (!response.ok || !response.body) throw new Error(response.statusText);
    const reader = response.body.getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const before = Math.floor(bytes / 1e6);
      bytes += part.value.length;
      const now = Math.floor(bytes / 1e6);
      if (now > before) report({ kind: "loading", content: `Loading ${what}: ${now} MB so far…` });
    }
  };
  globalThis.fetch = (...request) => {
    const answer = plainFetch(...request);
    answer.then((response) => count(response.clone())).catch(fail);
    return answer;
  };
  report({ kind: "loading", content: `Loading ${what}…` });
  try {
    return await load();
  } catch (error) {
    fail();
    throw error;
  } finally {
    globalThis.fetch = plainFetch;
  }
}

/** @param {Settings} settings @returns {Promise<PyodideAPI>} */
const start = (settings) =>
  loading("Python", settings.pyodide, async () => {
    const book = fetch(settings.book);
    /** @type {typeof import("pyodide")} */
    const { loadPyodide } = await import(`${settings.pyodide}pyodide.mjs`);
    const pyodide = await loadPyodide({
      indexURL: settings.pyodide,
      packageBaseUrl: settings.distribution,
      packages: [settings.numpy ?? "numpy"],
    });
    pyodide.unpackArchive(await (await book).arrayBuffer(), "zip");
    return pyodide;
  });

/** The package of Pyodide's distribution that has this module, if it is not yet loaded.
 * @param {PyodideAPI} pyodide @param {string} module */
const packageWith = (pyodide, module) =>
  Object.values(pyodide.lockfile.packages).find(
    ({ name, imports }) => imports.includes(module) && !(name in pyodide.loadedPackages),
  )?.name;

/** @param {PyodideAPI} pyodide @param {string} name */
async function install(pyodide, name) {
  /** @type {string[]} */
  const errors = [];
  await pyodide.loadPackage(name, { errorCallback: (error) => errors.push(error) });
  if (!(name in pyodide.loadedPackages)) throw new Error(errors.join("\n"));
}

/** Passes a run's output on to the page, up to the limits. */
function limitedOutput() {
  let [characters, figures, flooded] = [0, 0, false];
  return (/** @type {"text" | "figure" | "status"} */ kind, /** @type {string} */ content) => {
    if (flooded) return;
    if (kind === "text") {
      const room = MAX_CHARACTERS - characters;
      characters += content.length;
      content = content.slice(0, room);
    }
    if (kind === "figure") figures += 1;
    if (figures <= MAX_FIGURES) report({ kind, content });
    flooded = characters > MAX_CHARACTERS || figures > MAX_FIGURES;
    if (flooded)
      giveUp(
        `Stopped: that is too much output. A cell may print ${MAX_CHARACTERS.toLocaleString("en")} ` +
          `characters, and draw ${MAX_FIGURES} figures.`,
      );
  };
}

/** @param {PyodideAPI} pyodide @param {Settings} settings @param {string} cells @param {string} target */
async function run(pyodide, settings, cells, target) {
  const runner = pyodide.pyimport("btrw_site.cells.runner");
  for (;;) {
    const ending = JSON.parse(runner.run_json(cells, target, limitedOutput()));
    const library = ending.missing && !(ending.missing in settings.barred);
    const name = library && packageWith(pyodide, ending.missing);
    if (!name) return ending;
    // Each run starts afresh, so it can simply be made again with the library in place.
    report({ kind: "again", content: "" });
    await loading(name, settings.distribution, () => install(pyodide, name));
  }
}

/** @type {Promise<PyodideAPI> | undefined} */
let started;

onmessage = async ({ data: { settings, cells, target } }) => {
  try {
    started ??= start(settings);
    report({ kind: "ended", ending: await run(await started, settings, cells, target) });
  } catch {
    giveUp("Python broke down. Run the cell again, and it will start afresh.");
  }
};
