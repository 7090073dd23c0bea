// The laboratory's five pictures, and its result in words.

import { grouped } from "../core/settings.js";
import { element, measured } from "./controls.js";
import { Plot, histogramOf } from "./plot.js";

/** @import { Experiment } from "../core/experiment.js" */
/** @import { Key } from "./plot.js" */

/** The last key of each plot that shows the pinned run. @type {(shape?: Key[2]) => Key} */
const pinnedKey = (shape) => ["pinned", "timorous", shape];

const largest = (/** @type {number[]} */ values) => values.reduce((a, b) => Math.max(a, b), 1);

export class Results {
  rule = new Plot("the rule p(y)", "The chance of an outward step, against the record.", [
    pinnedKey(),
  ]);
  paths = new Plot("eight paths x(t)", "Eight paths, one of them inside its envelope.");
  records = new Plot("share of walkers", "A histogram of the record at the last time.", [
    pinnedKey("bar"),
  ]);
  moments = new Plot("moments", "The mean record and the spread, on logarithmic axes.", [
    ["⟨y⟩", "bold", "dot"],
    ["exact", "ink"],
    ["√⟨x²⟩", "lazy", "ring"],
    pinnedKey("dot"),
  ]);
  exponents = new Plot("local exponent", "The local exponent of the mean record, against time.", [
    ["of ⟨y⟩", "bold", "dot"],
    ["exact", "ink"],
    pinnedKey("dot"),
  ]);
  plots = [this.rule, this.paths, this.records, this.moments, this.exponents];
  grid = element("div", { class: "btrw-sim-grid" }, ...this.plots.map((plot) => plot.panel));

  /** @param {Experiment} run @param {Experiment} [pinned] */
  draw(run, pinned) {
    /** The pinned run goes underneath. @type {[Experiment, string][]} */
    const runs =
      pinned && pinned !== run
        ? [
            [pinned, "timorous"],
            [run, "bold"],
          ]
        : [[run, "bold"]];
    for (const { keys } of [this.rule, this.records, this.moments, this.exponents]) {
      keys[keys.length - 1].hidden = runs.length < 2;
    }
    const end = largest(runs.map(([one]) => one.settings.t));
    const reach = Math.max(largest(runs.map(([one]) => largest(one.records))), 10);
    const time = { from: 1, to: end, log: true };
    const means = runs.flatMap(([one]) => one.rows.map((row) => row.y.value));
    this.rule.axes({ from: 1, to: reach, log: true }, { from: 0, to: 1 }, "record y");
    this.moments.axes(
      time,
      { from: 0.5, to: Math.max(1.5 * largest(means), 10), log: true },
      "time t",
    );
    const steepest = largest(
      runs.flatMap(([one]) => one.exponents().map(({ value }) => value || 0)),
    );
    this.exponents.axes(time, { from: 0, to: steepest }, "time t");
    this.drawPaths(run);
    const histograms = runs.map(([one]) => histogramOf(one.records, reach, 30));
    const tallest = Math.max(...histograms.flatMap(({ shares }) => shares), 0.01);
    this.records.axes({ from: 0, to: reach + 1 }, { from: 0, to: 1.1 * tallest }, "final record y");

    // Here the pinned run goes on top, or a dense row of fences would hide it.
    for (const [{ outline }, colour] of [...runs].reverse()) {
      const seen = outline.y.findLastIndex((record) => record <= reach) + 1;
      this.rule.line(outline.y.slice(0, seen), outline.p, colour);
    }
    runs.forEach(([one, colour], i) => {
      if (one.records.length < 2) return;
      this.records.bars(histograms[i].edges, histograms[i].shares, colour, 0.7);
      this.drawMoments(one, colour, one === run);
    });
  }

  /** @param {Experiment} run */
  drawPaths({ paths, settings }) {
    const height = 1.05 * largest(paths.map(({ y }) => largest(y)));
    this.paths.axes({ from: 0, to: settings.t }, { from: -height, to: height }, "time t");
    if (!paths.length) return;
    const [first, ...others] = paths;
    this.paths.envelope(first.t, first.y);
    for (const { t, x } of others) this.paths.line(t, x, "muted", { width: 0.8, alpha: 0.5 });
    this.paths.line(first.t, first.x, "bold", { width: 1.3 });
  }

  /** @param {Experiment} run @param {string} colour @param {boolean} current */
  drawMoments(run, colour, current) {
    const { rows, times } = run,
      slopes = run.exponents(),
      ink = current ? "ink" : colour;
    if (current) {
      const spreads = rows.map(({ t, x2 }) => {
        const value = Math.sqrt(x2.value);
        return { t, value, error: x2.error / (2 * value) };
      });
      this.moments.dots(spreads, "lazy", { hollow: true });
    }
    this.moments.line(
      times,
      rows.map((row) => row.exact),
      ink,
      { width: 1.2 },
    );
    this.moments.dots(
      rows.map(({ t, y }) => ({ t, value: y.value, error: y.error })),
      colour,
    );
    this.exponents.line(
      slopes.map(({ t }) => t),
      slopes.map(({ exact }) => exact),
      ink,
      { width: 1.2 },
    );
    this.exponents.dots(slopes, colour);
  }
}

/** The last row of a run, in words. @param {Experiment} run */
export function summaryOf(run) {
  const row = run.rows[run.rows.length - 1],
    slope = run.exponents()[run.rows.length - 2];
  return (
    `At t = ${grouped(row.t)}, ⟨y⟩ = ${measured(row.y, row.exact)}, ` +
    `and the local exponent is ${measured(slope, slope.exact)}.`
  );
}
