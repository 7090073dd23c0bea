// The laboratory: the reader's own rule, measured, beside its exact mean record.

import { freshSeed } from "../core/coin.js";
import { Experiment } from "../core/experiment.js";
import { Mistake } from "../core/formula.js";
import { DEFAULTS, fieldsOf, grouped, linkOf, pythonOf, settingsOf, usesGamma } from "../core/settings.js";
import { button, controlRow, element, menu, signedText, slider } from "./controls.js";
import { Results, summaryOf, tableOf } from "./results.js";

/** @import { Fields } from "../core/settings.js" */
/** @import { Stage } from "./stage.js" */

const PRESETS = [
  ["the paper’s", DEFAULTS.rule],
  ["a fair coin", "0.5"],
  ["a constant", "0.8"],
  ["logarithmic", "1 / (1 + log(1 + y))"],
  ["a wall at 25", "0.5 if y < 25 else 0"],
  ["waves", "0.5 + 0.45 * sin(y / 3)"],
  ["fences", "0.02 if y % 10 == 0 else 0.9"],
  ["a change of heart", "y / (1 + y) if y < 100 else 1 / y"],
];

/** The controls that set an experiment. */
class Bench {
  gamma = DEFAULTS.gamma;

  /** @param {() => void} edited called at each keystroke @param {() => void} start */
  constructor(edited, start) {
    const field = (/** @type {string} */ name, /** @type {string} */ label) => {
      const input = element("input", {
        type: "text", name, "aria-label": label,
        autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false",
      });
      input.addEventListener("input", edited);
      input.addEventListener("keydown", (event) => event.key === "Enter" && start());
      return input;
    };
    this.inputs = {
      rule: field("rule", "rule p(y)"),
      walkers: field("walkers", "walkers"),
      t: field("t", "time t"),
      seed: field("seed", "seed"),
    };
    this.presets = menu("preset", [...PRESETS.map(([name]) => name), "your own"], 0, (index) => {
      this.inputs.rule.value = PRESETS[index][1];
      start();
    });
    this.presets.select.options[PRESETS.length].disabled = true;
    const range = { min: -2, max: 2, step: 0.05, value: 0 };
    this.nerve = slider("gamma", range, signedText, (value) => {
      this.gamma = `${value}`;
      edited();
    });
  }

  /** @param {Fields} fields */
  fill({ rule, gamma, walkers, t, seed }) {
    const { inputs } = this;
    [inputs.rule.value, inputs.walkers.value, inputs.t.value, inputs.seed.value] = [rule, walkers, t, seed];
    this.gamma = gamma;
    this.nerve.show(+gamma || 0);
  }

  /** What is typed. The menu and the slider are brought into line with it. @returns {Fields} */
  read() {
    const { rule, walkers, t, seed } = this.inputs, tied = usesGamma(rule.value);
    const preset = PRESETS.findIndex(([, text]) => text === rule.value);
    this.presets.select.selectedIndex = preset < 0 ? PRESETS.length : preset;
    this.nerve.input.disabled = !tied;
    const gamma = tied ? this.gamma : DEFAULTS.gamma;
    return { rule: rule.value, gamma, walkers: walkers.value, t: t.value, seed: seed.value };
  }
}

/** A mistake in words, under the rule with its place marked. @param {Mistake} mistake @param {string} rule */
function pointAt({ message, token }, rule) {
  if (!token) return [message];
  const mark = element("mark", {}, token.text || " "), after = rule.slice(token.at + token.text.length);
  return [element("code", {}, rule.slice(0, token.at), mark, after), message];
}

/** @param {Experiment} run */
function download(run) {
  const href = `data:text/csv;charset=utf-8,${encodeURIComponent(run.csv())}`;
  element("a", { href, download: "walkers.csv" }).click();
}

/** @param {Stage} stage @param {{ alt: string, address?: boolean }} options */
export function laboratory(stage, { alt, address }) {
  const { root } = stage, results = new Results(), bench = new Bench(edited, start);
  const complaint = element("div", { class: "btrw-sim-mistake", role: "alert" });
  const pinNote = element("p", { class: "btrw-sim-pinned" });
  const numbers = element("div", { tabindex: 0, role: "group", "aria-label": "The numbers" });
  const cell = element("textarea", { readonly: "", rows: 9, wrap: "off", "aria-label": "Python cell" });
  const copied = element("p", { role: "status" }), python = element("div", { hidden: "" }, copied, cell);
  let run = new Experiment(settingsOf(DEFAULTS)), timer = 0;
  /** @type {Experiment | undefined} */
  let pinned;

  /** Drop whatever is under way. @param {"running" | "done" | "error"} state */
  function enter(state) {
    clearTimeout(timer);
    stage.work();
    root.dataset.state = state;
    stop.disabled = state !== "running";
    const ready = state === "done" && run.records.length > 1;
    save.disabled = copy.disabled = !ready;
    pin.disabled = !ready && !pinned;
    bench.inputs.rule.ariaInvalid = "false";
    complaint.replaceChildren();
    numbers.replaceChildren(ready ? tableOf(run) : "");
    python.hidden = true;
    stage.redraw();
  }

  function edited() {
    enter("running");
    timer = setTimeout(start, 400);
  }

  /** @param {unknown} error */
  function fail(error) {
    enter("error");
    stage.say("");
    if (!(error instanceof Mistake)) throw error;
    complaint.append(...pointAt(error, bench.inputs.rule.value));
    bench.inputs.rule.ariaInvalid = `${Boolean(error.token)}`;
  }

  function start() {
    enter("running");
    try {
      run = new Experiment(settingsOf(bench.read()));
      stage.work(conduct());
    } catch (error) {
      fail(error);
    }
  }

  /** Run what the address asks for, or on arrival the defaults. */
  function begin() {
    const fields = address ? fieldsOf(location.hash.slice(1)) : undefined;
    if (!fields && root.dataset.state) return;
    bench.fill(fields ?? DEFAULTS);
    start();
    const { top } = root.getBoundingClientRect();
    if (fields && (top < 0 || top > innerHeight / 2)) root.scrollIntoView({ behavior: "instant" });
  }

  function* conduct() {
    const link = linkOf(run.settings), untouched = link === linkOf(settingsOf(DEFAULTS));
    // A reader who came by a heading, and has changed nothing, keeps that address.
    if (address && (!untouched || fieldsOf(location.hash.slice(1)))) history.replaceState(null, "", `#${link}`);
    try {
      let due = 0;
      for (const task = run.run(); !task.next().done; yield) {
        if (performance.now() < due) continue;
        due = performance.now() + 120;
        const count = run.records.length, { walkers } = run.settings;
        stage.say(count < walkers ? `Walker ${grouped(count + 1)} of ${grouped(walkers)}…` : "Finishing the exact curve…");
        if (!stage.calm && count > 1) stage.redraw();
      }
      const gaps = run.rows.some((row) => Number.isNaN(row.exact));
      finish("", gaps ? " Where the exact curve has a gap, it turns too sharply to be computed here." : "");
    } catch (error) {
      fail(error);
    }
  }

  /** @param {string} before @param {string} after */
  function finish(before, after = "") {
    enter("done");
    const count = run.records.length;
    stage.say(count > 1 ? `${before}${grouped(count)} walkers. ${summaryOf(run)}${after}` : "Stopped.");
  }

  const go = button("Run", start);
  go.className = "btrw-sim-main";
  const stop = button("Stop", () => {
    finish("Stopped after ");
    go.focus();
  });
  const reseed = button("New seed", () => {
    bench.inputs.seed.value = `${freshSeed()}`;
    start();
  });
  const pin = button("Pin", () => {
    pinned = pinned ? undefined : run;
    pin.textContent = pinned ? "Unpin" : "Pin";
    pin.disabled = !pinned && save.disabled;
    const { rule, gamma } = run.settings, formula = usesGamma(rule) ? `${rule}, gamma = ${gamma}` : rule;
    pinNote.replaceChildren(...(pinned ? ["Pinned: ", element("code", {}, formula), `. ${summaryOf(run)}`] : []));
    stage.redraw();
  });
  const save = button("Download CSV", () => download(run));
  const copy = button("Copy as Python", async () => {
    cell.value = pythonOf({ ...run.settings, walkers: run.records.length }, run.times);
    python.hidden = false;
    try {
      await navigator.clipboard.writeText(cell.value);
      copied.textContent = "Copied. Paste it into a notebook.";
    } catch {
      copied.textContent = "The browser keeps its clipboard shut. Copy the cell from here.";
      cell.focus();
      cell.select();
    }
  });

  const { rule, walkers, t, seed } = bench.inputs;
  const labelled = (/** @type {string} */ text, /** @type {Node} */ input) => element("label", {}, text, input);
  root.classList.add("btrw-lab");
  results.grid.role = "group";
  results.grid.ariaLabel = alt;
  root.append(
    controlRow(element("label", { class: "btrw-sim-rule" }, "p(y) =", rule), bench.presets.label),
    complaint,
    controlRow(bench.nerve.label, labelled("walkers", walkers), labelled("t", t), labelled("seed", seed)),
    controlRow(go, stop, reseed, pin, stage.screenButton),
    stage.status,
    pinNote,
    results.grid,
    controlRow(save, copy),
    python,
    element("details", {}, element("summary", {}, "The numbers"), numbers),
  );
  stage.draw = () => results.draw(run, pinned);
  // Unlike hashchange, this is also fired by a link to the experiment that is showing.
  if (address) addEventListener("popstate", begin, { signal: stage.signal });
  begin();
}
