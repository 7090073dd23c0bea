// One walker, a step at a time, and the coin that he is about to toss.

import { Coin, freshSeed } from "../core/coin.js";
import { outwardChance, paperRule, pathOf } from "../core/walk.js";
import { button, chanceText, controlRow, element, nerveSlider } from "./controls.js";
import { percentText, signedText } from "./controls.js";
import { Plot, upTo } from "./plot.js";

/** @import { Stage } from "./stage.js" */

/** @param {Stage} stage @param {{ alt: string, gamma: number }} options */
export function walker(stage, { alt, gamma }) {
  const last = 960;
  const plot = new Plot("position x", alt, [
    ["new ground (active)", "active"],
    ["old ground (lazy)", "lazy"],
    ["at the frontier", "ink", "dot"],
  ]);
  const face = element("span", { class: "btrw-sim-coin", "aria-hidden": "true" });
  let tosses = [0],
    clock = 0;
  let replayed = false; // γ has moved since a button was last pressed.

  /** @param {number} start */
  function again(start) {
    const coin = new Coin(freshSeed());
    tosses = upTo(last).map(() => coin.uniform());
    clock = start;
    replayed = false;
    stage.redraw();
  }

  function step() {
    stage.rewind();
    clock = Math.floor(clock) + 1;
    stage.play(false);
    if (!stage.reducedMotion) face.animate({ transform: ["rotateX(0)", "rotateX(1turn)"] }, 300);
  }

  /** @param {number} now @param {number} x @param {number} y */
  function showCoin(now, x, y) {
    const chance = outwardChance(paperRule(gamma), x, y),
      atFrontier = y > 0 && Math.abs(x) === y;
    face.style.setProperty("--share", `${100 * chance}%`);
    face.toggleAttribute("data-frontier", atFrontier);
    face.replaceChildren(element("b", {}, percentText(chance)));
    const coin = atFrontier
      ? `At the frontier, his coin says outward with probability ${chanceText(chance)}.`
      : `${y ? "Inside the frontier" : "At the start"}, his coin is fair.`;
    const note = replayed ? " His past is redrawn: the same tosses, with the new γ." : "";
    stage.say(`Time ${now}, position ${signedText(x)}, record ${y}. ${coin}${note}`);
  }

  stage.rewind = () => {
    clock %= last;
    replayed = false;
  };
  stage.tick = (seconds) => {
    clock = Math.min(clock + seconds * Math.max(4, clock / 8), last);
    if (clock === last) stage.play(false);
  };
  stage.draw = () => {
    const now = Math.floor(clock),
      times = upTo(now + 1);
    const { x, y } = pathOf(paperRule(gamma), tosses.slice(0, now));
    const span = Math.max(40, 1.1 * clock),
      height = Math.max(10, 1.1 * y[now]);
    plot.axes({ from: 0, to: span }, { from: -height, to: height }, "time t");
    plot.envelope(times, y);
    const width = now < 150 ? 2.4 : 1.6;
    for (let from = 0, t = 1; t <= now; t++) {
      const active = y[t] > y[t - 1];
      if (t < now && active === y[t + 1] > y[t]) continue;
      plot.line(times.slice(from, t + 1), x.slice(from, t + 1), active ? "active" : "lazy", {
        width,
      });
      from = t;
    }
    const decisions = times.filter((t) => t > 0 && Math.abs(x[t]) === y[t]);
    plot.dots(
      decisions.map((t) => ({ t, value: x[t] })),
      "ink",
      { radius: now < 150 ? 2.6 : 1.2 },
    );
    plot.dots([{ t: now, value: x[now] }], "ink", { radius: 5.5, hollow: true });
    showCoin(now, x[now], y[now]);
  };

  const nerve = nerveSlider(gamma, 0.05, (value) => {
    gamma = value;
    replayed = clock >= 1;
    stage.redraw();
  });
  const buttons = [button("Step", step), stage.runButton, button("Again", () => again(0))];
  stage.root.append(
    plot.panel,
    controlRow(nerve.label, ...buttons, stage.screenButton),
    element("div", { class: "btrw-sim-toss" }, face, stage.status),
  );
  again(16);
}
