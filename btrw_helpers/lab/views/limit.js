// The histogram of y / t^ν, as time runs, beside the law that it should settle on.

import { Coin, freshSeed } from "../core/coin.js";
import { Mean } from "../core/experiment.js";
import { grouped } from "../core/settings.js";
import { Walker, hazardOf, paperRule } from "../core/walk.js";
import { button, controlRow, measured, menu, signedText, slider, temper } from "./controls.js";
import { Plot, histogramOf, upTo } from "./plot.js";

/** @import { Stage } from "./stage.js" */
/**
 * A limit law, as the package gives it, and the axes that suit it.
 * @typedef {Record<"gamma" | "nu" | "mean" | "right" | "top", number>
 *   & Record<"x" | "density", number[]>} LimitLaw
 */

/**
 * @param {Stage} stage
 * @param {{ alt: string, laws: LimitLaw[], chosen: number, walkers: number }} options
 */
export function limit(stage, { alt, laws, chosen, walkers }) {
  const plot = new Plot("density", alt, [["limit law", "ink"]]);
  const times = upTo(51).map((i) => +(10 ** (1 + i / 10)).toPrecision(2)),
    last = times.length - 1;
  let law = laws[chosen],
    clock = 0;
  /** Every walker's record, at each time reached so far. @type {Int32Array[]} */
  let history = [];

  function* simulate() {
    const coin = new Coin(freshSeed());
    const hazard = yield* hazardOf(paperRule(law.gamma), times[last]);
    const all = upTo(walkers).map(() => new Walker(hazard, coin));
    for (const t of times) {
      for (const one of all) {
        yield* one.travel(t);
        yield;
      }
      history.push(Int32Array.from(all, (one) => one.y));
      if (history.length <= clock + 1) stage.redraw();
    }
  }

  function again() {
    history = [];
    stage.work(simulate());
    stage.redraw();
  }

  stage.rewind = () => (clock %= last);
  stage.tick = (seconds) => {
    // Running, the slider waits for the walkers.
    if (clock + 1 < history.length) clock = Math.min(clock + 6 * seconds, last);
    time.show(Math.floor(clock));
    if (clock === last) stage.play(false);
  };
  stage.draw = () => {
    const now = Math.min(Math.floor(clock), history.length - 1),
      scale = times[now] ** law.nu;
    const behind = now < Math.floor(clock);
    const label = `record y, divided by t to the power ${+law.nu.toFixed(3)}`;
    plot.axes({ from: 0, to: law.right }, { from: 0, to: law.top }, label);
    if (now >= 0) {
      const { edges, shares, width } = histogramOf(history[now], law.right * scale, 50);
      const heights = shares.map((share) => (share * scale) / width);
      plot.bars(
        edges.map((edge) => edge / scale),
        heights,
        temper(law.gamma),
        behind ? 0.25 : 0.75,
      );
    }
    if (behind) {
      const goal = grouped(times[Math.floor(clock)]);
      stage.say(`Still walking to t = ${goal}… The picture is at t = ${grouped(times[now] ?? 0)}.`);
    } else {
      const mean = new Mean();
      for (const y of history[now]) mean.add(y / scale);
      stage.say(
        `At t = ${grouped(times[now])} the scaled record of ${walkers} walkers has the mean ` +
          `${measured(mean)}. The limit law has ${law.mean.toFixed(3)}.`,
      );
    }
    plot.line(law.x, law.density, "ink", { width: 2 });
  };

  const range = { min: 0, max: last, step: 1, value: 0 };
  const time = slider(
    "t",
    range,
    (index) => grouped(times[index]),
    (index) => {
      clock = index;
      stage.play(false);
    },
  );
  time.label.style.setProperty("--reading", "4.6em");
  const nerve = menu(
    "γ",
    laws.map(({ gamma }) => signedText(gamma)),
    chosen,
    (index) => {
      law = laws[index];
      again();
    },
  );
  const buttons = [stage.runButton, button("Again", again), stage.screenButton];
  stage.root.append(plot.panel, controlRow(time.label, nerve.label, ...buttons), stage.status);
  again();
}
