// The laboratory: the reader's own rule, measured, beside its exact mean record.

import { freshSeed } from "../core/coin.js";
import { Experiment } from "../core/experiment.js";
import { DEFAULTS, grouped, linkOf, settingsOf, usesGamma } from "../core/settings.js";
import { Mistake } from "../core/tokens.js";
import { readAddress, writeAddress } from "./address.js";
import { button, controlRow, element } from "./controls.js";
import { Form } from "./form.js";
import { Pin } from "./pin.js";
import { Results, summaryOf } from "./results.js";
import { tableOf, takeaway } from "./takeaway.js";

/** @import { Settings } from "../core/settings.js" */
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

/** For paper, where a long rule would not fit in its box. @param {Settings} settings */
function describeSettings({ rule, gamma, walkers, t, seed }) {
  const nerve = usesGamma(rule) ? `, gamma = ${gamma}` : "";
  const size = `${grouped(walkers)} walkers, t = ${grouped(t)}, seed ${seed}`;
  return [element("code", {}, `p(y) = ${rule}${nerve}`), `; ${size}`];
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
    pinned = new Pin(),
    form = new Form(edited, start);
  const complaint = element("div", { class: "btrw-sim-mistake", role: "alert" });
  const heading = element("p", { class: "btrw-sim-heading" });
  const foot = element("div", { class: "btrw-sim-foot" });
  const numbers = element("div", { tabindex: 0, role: "group", "aria-label": "The numbers" });
  let started = ""; // The link to what was last started.
  let run = new Experiment(settingsOf(DEFAULTS));
  let timer = 0; // While this is set, the controls have moved on and `run` has yet to follow.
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
    form.inputs.rule.ariaInvalid = "false";
    complaint.replaceChildren();
    numbers.replaceChildren(finished ? tableOf(finished) : "");
    if (state === "error") heading.replaceChildren();
    showPin();
  }

  /** Bring all that depends on the pinned run into line with it. */
  function showPin() {
    pin.textContent = pinned.settings ? "Unpin" : "Pin";
    pin.disabled = !pinned.settings && !finished;
    foot.replaceChildren(...takeaway(finished, pinned.run, Boolean(address)));
    stage.redraw();
  }

  function keepInAddress() {
    if (address) writeAddress(linkOf(form.read(), pinned.settings));
  }

  function edited() {
    enter("running");
    timer = setTimeout(start, 400);
  }

  function start() {
    enter("running");
    started = linkOf(form.read());
    keepInAddress();
    try {
      run = new Experiment(settingsOf(form.read()));
      heading.replaceChildren(...describeSettings(run.settings));
      stage.work(conduct());
    } catch (error) {
      fail(error);
    }
  }

  function* conduct() {
    try {
      if (pinned.settings && !pinned.run) stage.say("Repeating the pinned run…");
      yield* pinned.catchUp();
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
    const { fields, pinned: pinnedFields, invited } = readAddress(!started);
    if (!invited && linkOf(fields) === started && pinned.holds(pinnedFields)) return;
    pinned.restore(pinnedFields);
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
    pinned.hold(pinned.settings ? undefined : finished);
    showPin();
    keepInAddress();
  });

  root.classList.add("btrw-lab");
  results.grid.role = "group";
  results.grid.ariaLabel = alt;
  root.append(
    form.ruleRow,
    heading,
    complaint,
    form.sizeRow,
    controlRow(go, stop, reseed, pin, stage.screenButton),
    stage.status,
    pinned.note,
    results.grid,
    foot,
    element("details", {}, element("summary", {}, "The numbers"), numbers),
  );
  stage.draw = () => results.draw(run, pinned.run);
  stage.printAsItIs();
  if (address) {
    addEventListener("popstate", followAddress, { signal: stage.signal });
    followAddress();
  } else {
    form.fill(DEFAULTS);
    start();
  }
}
