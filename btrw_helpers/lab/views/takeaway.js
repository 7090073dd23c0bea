// What a reader can take from a finished run: a link, a file, a notebook cell, a table.

import { pythonOf } from "../core/python.js";
import { fileNameOf, grouped, linkOf } from "../core/settings.js";
import { sharedAddress } from "./address.js";
import { button, controlRow, element, measured } from "./controls.js";

/** @import { Experiment } from "../core/experiment.js" */

const SAME_NUMBERS = "Whoever opens it gets the same numbers.";

/**
 * The foot of the laboratory. With no run, its buttons are off.
 * @param {Experiment | undefined} run @param {Experiment | undefined} pinned
 * @param {boolean} linked whether the page has an address
 */
export function takeaway(run, pinned, linked) {
  const place = element("div");
  /** @type {Record<string, (run: Experiment) => void>} */
  const acts = {
    ...(linked && {
      "Copy link": (run) =>
        copy(sharedAddress(linkOf(asRun(run), pinned && asRun(pinned))), "Link", place, SAME_NUMBERS),
    }),
    "Download CSV": (run) => download(run, rivalOf(run, pinned)),
    "Copy as Python": (run) =>
      copy(cellOf(run, rivalOf(run, pinned)), "Python cell", place, "Paste it into a notebook."),
  };
  const buttons = Object.entries(acts).map(([name, act]) => button(name, () => run && act(run)));
  for (const one of buttons) one.disabled = !run;
  return [controlRow(...buttons), place];
}

/** A run that was stopped had fewer walkers than were asked for. @param {Experiment} run */
export const asRun = (run) => ({ ...run.settings, walkers: run.records.length });

/** The pinned run, unless it only repeats this one. @param {Experiment} run @param {Experiment} [pinned] */
const rivalOf = (run, pinned) =>
  pinned && linkOf(asRun(pinned)) !== linkOf(asRun(run)) ? pinned : undefined;

/** @param {Experiment} run @param {Experiment} [pinned] */
function download(run, pinned) {
  const href = `data:text/csv;charset=utf-8,${encodeURIComponent(run.csv(pinned))}`;
  element("a", { href, download: fileNameOf(asRun(run), pinned && asRun(pinned)) }).click();
}

/** @param {Experiment} run @param {Experiment} [pinned] */
function cellOf(run, pinned) {
  const [first, second] = [run, pinned].map((one) => one && pythonOf(asRun(one), one.times));
  if (!second) return `${first}`;
  const withoutImports = second.slice(second.indexOf("\n\n") + 2);
  return `${first}\nprint("The pinned run:")\n${withoutImports}`;
}

/**
 * Put a text on the clipboard, and show it in `place`.
 * @param {string} text @param {string} name @param {HTMLElement} place @param {string} advice
 */
async function copy(text, name, place, advice) {
  const note = element("p", { role: "status" });
  const rows = text.split("\n").length + 1;
  const box = element("textarea", { readonly: "", rows, wrap: "off", "aria-label": name }, text);
  place.replaceChildren(note, box);
  try {
    await navigator.clipboard.writeText(text);
    note.textContent = `Copied. ${advice}`;
  } catch {
    note.textContent = "The browser keeps its clipboard shut. Copy from here.";
    box.focus();
    box.select();
  }
}

/** @param {Experiment} run */
export function tableOf(run) {
  const slopes = run.exponents();
  const header = ["t", "⟨y⟩", "local exponent", "⟨y²⟩", "⟨|x|⟩", "⟨x²⟩"];
  const lines = run.rows.map((row, i) => [
    grouped(row.t),
    measured(row.y, row.exact),
    i ? measured(slopes[i - 1]) : "",
    ...[row.y2, row.abs_x, row.x2].map((mean) => measured(mean)),
  ]);
  const line = (/** @type {"th" | "td"} */ tag, /** @type {string[]} */ texts) =>
    element("tr", {}, ...texts.map((text) => element(tag, {}, text)));
  return element("table", {}, line("th", header), ...lines.map((texts) => line("td", texts)));
}
