// The laboratory: the reader's own rule, measured, beside its exact mean record.

import { freshSeed } from "../core/coin.js";
import { Experiment } from "../core/experiment.js";
import { DEFAULTS, grouped, linkOf, settingsOf, usesGamma } from "../core/settings.js";
import { Mistake } from "../core/tokens.js";
import { readAddress, writeAddress } from "./address.js";
import { button, controlRow, element } from "./controls.js";
import { Form } from "./form.js";
import { Results, summaryOf } from "./results.js";
import { tableOf, takeaway } from "./takeaway.js";

/** @import { Stage } from "./stage.js" */

/**
 * A mistake in words, under the rule with its place marked.
 * @param {Mistake} mistake @param {string} rule
 */
function pointAt({ message, token }, rule) {
  if (!token) return [message];
  const mark = element("mark", {}, rule.slice(token.at, token.end) || " ");
  return [element("code", {}, rule.slice(0, token.at), mark, rule.slice(token.end)), message];
}

/** @param {Experiment} run */
function describePinned(run) {
  const { rule, gamma } = run.settings;
  const formula = usesGamma(rule) ? `${rule}, gamma = ${gamma}` : rule;
  return ["Pinned: ", element("code", {}, formula), `. ${summaryOf(run)}`];
}

/** @param {Experiment} run */
function describeProgress({ records, settings }) {
  if (records.length === settings.walkers) return "Finishing the exact curve…";
  return `Walker ${grouped(records.length + 1)} of ${grouped(settings.walkers)}…`;
}

/**
 * @param {Stage} stage
 * @param {{ alt: string, address?: boolean }} options `address` ties the settings to the page's
 */
export function laboratory(stage, { alt, address }) {
  const { root } = stage,
    results = new Results(),
    form = new Form(edited, start);
  const complaint = element("div", { class: "btrw-sim-mistake", role: "alert" });
  const pinNote = element("p", { class: "btrw-sim-pinned" });
  const foot = element("div");
  const numbers = element("div", { tabindex: 0, role: "group", "aria-label": "The numbers" });
  let started = ""; // The link to what was last started.
  let run = new Experiment(settingsOf(DEFAULTS));
  let timer = 0; // While this is set, the controls have moved on and `run` has yet to follow.
  /** @type {Experiment | undefined} */
  let pinned;
  /** The run, once it has results to give. @type {Experiment | undefined} */
  let finished;

  /** Drop whatever is under way. @param {"running" | "done" | "error"} state */
  function enter(state) {
    finished = state === "done" && !timer && run.records.length > 1 ? run : undefined;
    clearTimeout(timer);
    timer = 0;
    stage.work();
    root.dataset.state = state;
    stop.disabled = state !== "running";
    pin.disabled = !finished && !pinned;
    form.inputs.rule.ariaInvalid = "false";
    complaint.replaceChildren();
    foot.replaceChildren(...takeaway(finished, Boolean(address)));
    numbers.replaceChildren(finished ? tableOf(finished) : "");
    stage.redraw();
  }

  function edited() {
    enter("running");
    timer = setTimeout(start, 400);
  }

  function start() {
    enter("running");
    started = linkOf(form.read());
    if (address) writeAddress(started);
    try {
      run = new Experiment(settingsOf(form.read()));
      stage.work(conduct());
    } catch (error) {
      fail(error);
    }
  }

  function* conduct() {
    try {
      let due = 0;
      for (const task = run.run(); !task.next().done; yield) {
        if (performance.now() < due) continue;
        due = performance.now() + 120;
        stage.say(describeProgress(run));
        if (!stage.reducedMotion && run.records.length > 1) stage.redraw();
      }
      const gap = " Where the exact curve has a gap, it turns too sharply to be computed here.";
      finish("", run.rows.some((row) => Number.isNaN(row.exact)) ? gap : "");
    } catch (error) {
      fail(error);
    }
  }

  /** @param {string} before @param {string} after */
  function finish(before, after = "") {
    enter("done");
    const count = `${grouped(run.records.length)} walkers`;
    stage.say(finished ? `${before}${count}. ${summaryOf(run)}${after}` : "Stopped.");
  }

  /** @param {unknown} error */
  function fail(error) {
    enter("error");
    stage.say("");
    if (!(error instanceof Mistake)) throw error;
    complaint.append(...pointAt(error, form.inputs.rule.value));
    form.inputs.rule.ariaInvalid = `${Boolean(error.token)}`;
  }

  /** Run what the address asks for, unless that is showing and only the heading has changed. */
  function followAddress() {
    const { fields, invited } = address ? readAddress(!started) : { fields: DEFAULTS, invited: false };
    if (!invited && linkOf(fields) === started) return;
    form.fill(fields);
    start();
    const { top } = root.getBoundingClientRect();
    if (invited && (top < 0 || top > innerHeight / 2)) root.scrollIntoView({ behavior: "instant" });
  }

  const go = button("Run", start);
  go.className = "btrw-sim-main";
  const stop = button("Stop", () => {
    finish("Stopped after ");
    go.focus();
  });
  const reseed = button("New seed", () => {
    form.inputs.seed.value = `${freshSeed()}`;
    start();
  });
  const pin = button("Pin", () => {
    pinned = pinned ? undefined : finished;
    pin.textContent = pinned ? "Unpin" : "Pin";
    pin.disabled = !pinned && !finished;
    pinNote.replaceChildren(...(pinned ? describePinned(pinned) : []));
    stage.redraw();
  });

  root.classList.add("btrw-lab");
  results.grid.role = "group";
  results.grid.ariaLabel = alt;
  root.append(
    form.ruleRow,
    complaint,
    form.sizeRow,
    controlRow(go, stop, reseed, pin, stage.screenButton),
    stage.status,
    pinNote,
    results.grid,
    foot,
    element("details", {}, element("summary", {}, "The numbers"), numbers),
  );
  stage.draw = () => results.draw(run, pinned);
  if (address) addEventListener("popstate", followAddress, { signal: stage.signal });
  followAddress();
}
