// One run of the laboratory: the walkers, their averages, and the exact curve.

import { Coin } from "./coin.js";
import { meanRecord } from "./exact.js";
import { readRule } from "./formula.js";
import { PINNED } from "./settings.js";
import { Walker, hazardOf } from "./walk.js";

/** @import { Settings } from "./settings.js" */

const MOMENTS = /** @type {const} */ (["y", "y2", "abs_x", "x2"]);

/** A running mean and its standard error, by Welford's method. */
export class Mean {
  count = 0;
  value = 0;
  squares = 0;

  /** @param {number} sample */
  add(sample) {
    const change = sample - this.value;
    this.value += change / ++this.count;
    this.squares += change * (sample - this.value);
  }

  get error() {
    return Math.sqrt(this.squares / (this.count - 1) / this.count);
  }
}

export class Experiment {
  /** The record of each walker who has finished. @type {number[]} */
  records = [];
  /** A few more walkers, followed closely enough to draw. @type {Record<string, number[]>[]} */
  paths = [];
  /** The graph of the rule. @type {Record<"y" | "p", number[]>} */
  outline = { y: [], p: [] };

  /** @param {Settings} settings */
  constructor(settings) {
    this.settings = settings;
    this.p = readRule(settings.rule, settings.gamma);
    /** Each is about twice the one before, and the last is t. */
    this.times = [settings.t];
    while (this.times[0] > 1) this.times.unshift(this.times[0] >> 1);
    this.rows = this.times.map((t) => ({
      t,
      y: new Mean(),
      y2: new Mean(),
      abs_x: new Mean(),
      x2: new Mean(),
      gain: new Mean(), // in y, since the row before
      exact: NaN,
    }));
  }

  /** Walk, and by turns work out the exact curve. */
  *run() {
    const hazard = yield* hazardOf(this.p, this.settings.t);
    yield* this.trace(hazard);
    const tasks = new Set([this.simulate(hazard), this.solve(hazard)]);
    while (tasks.size) {
      for (const task of tasks) if (task.next().done) tasks.delete(task);
      yield;
    }
  }

  /**
   * Of each stretch of records too short to see, keep those with the least and the greatest p.
   * A sample of the records would miss a fence.
   * @param {Float64Array} hazard
   */
  *trace(hazard) {
    const rise = (/** @type {number} */ y) => hazard[y + 1] - hazard[y];
    const { t } = this.settings;
    for (let y = 1; y < t; yield) {
      const first = y,
        end = Math.min(1.002 * y, t);
      let low = y,
        high = y;
      for (; y < end; y++) {
        if (rise(y) > rise(low)) low = y;
        if (rise(y) < rise(high)) high = y;
      }
      for (const kept of new Set([first, Math.min(low, high), Math.max(low, high), y - 1])) {
        this.outline.y.push(kept);
        this.outline.p.push(Math.exp(-rise(kept)));
      }
    }
  }

  /** @param {Float64Array} hazard */
  *simulate(hazard) {
    const { seed, t, walkers } = this.settings;
    const coin = new Coin(seed);
    const steps = Math.min(t, 300);
    const stops = Array.from({ length: steps + 1 }, (_, i) => Math.round((i * t) / steps));
    while (this.paths.length < 8) this.paths.push(yield* follow(new Walker(hazard, coin), stops));
    while (this.records.length < walkers) {
      const { x, y } = yield* follow(new Walker(hazard, coin), this.times);
      this.rows.forEach((row, i) => {
        row.y.add(y[i]);
        row.y2.add(y[i] * y[i]);
        row.abs_x.add(Math.abs(x[i]));
        row.x2.add(x[i] * x[i]);
        row.gain.add(y[i] - (i && y[i - 1]));
      });
      this.records.push(y[y.length - 1]);
    }
  }

  /** @param {Float64Array} hazard */
  *solve(hazard) {
    for (const row of this.rows) row.exact = yield* meanRecord(hazard, row.t);
  }

  /** The slope of log ⟨y⟩ against log t, from each time to the next. */
  exponents() {
    return this.rows.slice(1).map((row, i) => {
      const before = this.rows[i],
        span = Math.log(row.t / before.t);
      // The same walkers give both means, so their errors largely cancel in the ratio.
      const a = before.y,
        b = row.y;
      const covariance = (a.error ** 2 + b.error ** 2 - row.gain.error ** 2) / 2;
      const variance =
        (a.error / a.value) ** 2 +
        (b.error / b.value) ** 2 -
        (2 * covariance) / (a.value * b.value);
      return {
        t: Math.sqrt(row.t * before.t),
        value: Math.log(b.value / a.value) / span,
        error: Math.sqrt(Math.max(variance, 0)) / span,
        exact: Math.log(row.exact / before.exact) / span,
      };
    });
  }

  /** A value that does not exist, such as the first row's exponent, is left empty. */
  table() {
    const header = ["t", ...MOMENTS, ...MOMENTS.map((name) => `${name}_error`)];
    header.push("y_exact", "exponent", "exponent_error", "exponent_exact");
    const slopes = [{ value: NaN, error: NaN, exact: NaN }, ...this.exponents()];
    const short = (/** @type {number} */ value) => (Number.isNaN(value) ? "" : +value.toPrecision(6));
    // A slope that should be 0 would otherwise show its rounding errors.
    const places = (/** @type {number} */ value) => short(+value.toFixed(6));
    const lines = this.rows.map((row, i) => [
      row.t,
      ...MOMENTS.map((name) => +row[name].value.toPrecision(12)),
      ...MOMENTS.map((name) => short(row[name].error)),
      short(row.exact),
      ...[slopes[i].value, slopes[i].error, slopes[i].exact].map(places),
    ]);
    return [header, ...lines];
  }

  /** The table as a file. A pinned run has columns of its own, to the right. @param {Experiment} [pinned] */
  csv(pinned) {
    const tables = [this.table()];
    if (pinned) {
      const [header, ...lines] = pinned.table();
      tables.push([header.map((name) => PINNED + name), ...lines]);
    }
    const length = Math.max(...tables.map((table) => table.length));
    const line = (/** @type {number} */ i) => tables.flatMap((table) => table[i] ?? table[0].map(() => ""));
    return Array.from({ length }, (_, i) => `${line(i).join(",")}\n`).join("");
  }
}

/** Where a walker is at each of some times. @param {Walker} walker @param {number[]} t */
function* follow(walker, t) {
  const x = [],
    y = [];
  for (const time of t) {
    yield* walker.travel(time);
    x.push(walker.x);
    y.push(walker.y);
  }
  yield;
  return { t, x, y };
}
