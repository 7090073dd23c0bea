// What a reader can take from a finished run: a file, a notebook cell, a table.

import { grouped, pythonOf } from "../core/settings.js";
import { button, controlRow, element, measured } from "./controls.js";

/** @import { Experiment } from "../core/experiment.js" */

/** The foot of the laboratory. With no run, its buttons are off. @param {Experiment} [run] */
export function takeaway(run) {
  const python = element("div");
  const buttons = [
    button("Download CSV", () => run && download(run)),
    button("Copy as Python", () => run && copyPython(run, python)),
  ];
  for (const one of buttons) one.disabled = !run;
  return [controlRow(...buttons), python];
}

/** @param {Experiment} run */
function download(run) {
  const href = `data:text/csv;charset=utf-8,${encodeURIComponent(run.csv())}`;
  element("a", { href, download: "walkers.csv" }).click();
}

/** @param {Experiment} run @param {HTMLElement} place where the cell is shown */
async function copyPython(run, place) {
  const text = pythonOf({ ...run.settings, walkers: run.records.length }, run.times);
  const note = element("p", { role: "status" });
  const cell = element("textarea", { readonly: "", rows: 13, wrap: "off" }, text);
  cell.ariaLabel = "Python cell";
  place.replaceChildren(note, cell);
  try {
    await navigator.clipboard.writeText(text);
    note.textContent = "Copied. Paste it into a notebook.";
  } catch {
    note.textContent = "The browser keeps its clipboard shut. Copy the cell from here.";
    cell.focus();
    cell.select();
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
