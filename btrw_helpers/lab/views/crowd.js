// A crowd leaves home. When γ moves the tosses stay, so all that changes is their nerve.

import { Coin, freshSeed } from "../core/coin.js";
import { paperRule, pathOf } from "../core/walk.js";
import { button, controlRow, element, nerveSlider, temper } from "./controls.js";
import { Plot, upTo } from "./plot.js";

/** @import { Stage } from "./stage.js" */

/** From slate at γ = 0 to blue or amber. It never nears white, which one walker keeps. */
function glowOf(/** @type {number} */ gamma) {
  const end = gamma < 0 ? [40, 160, 255] : [255, 140, 30];
  const mix = Math.min(Math.abs(gamma) * 4, 1);
  return `rgb(${[125, 135, 160].map((start, i) => start + mix * (end[i] - start)).join(" ")})`;
}

/**
 * @param {Stage} stage
 * @param {{ alt: string, gamma: number, walkers: number, t: number }} options
 */
export function crowd(stage, { alt, gamma, walkers, t: end }) {
  const plot = new Plot("position x", alt, [
    ["one walker", "ink"],
    ["±2√t", "muted", "dash"],
  ]);
  plot.panel.classList.add("btrw-sim-night");
  const times = upTo(end + 1),
    reach = times.map((t) => 2 * Math.sqrt(t));
  // The trails are kept from frame to frame, so that only their newest steps are drawn.
  const trails = /** @type {CanvasRenderingContext2D} */ (element("canvas").getContext("2d"));
  let drawn = 0,
    clock = 0,
    top = 0;
  let tosses = [[0]],
    paths = [pathOf(paperRule(0), [])],
    ordinary = paths;

  function walk() {
    paths = tosses.map((own) => pathOf(paperRule(gamma), own));
    // The axis holds still until the boldest walker would leave it.
    top = Math.max(end / 2, ...paths.map(({ y }) => y[end]));
    drawn = 0;
    stage.redraw();
  }

  function again() {
    const coin = new Coin(freshSeed());
    tosses = upTo(walkers).map(() => upTo(end).map(() => coin.uniform()));
    ordinary = tosses.map((own) => pathOf(paperRule(0), own));
    clock = stage.reducedMotion ? end : 0;
    walk();
    stage.play(!stage.reducedMotion);
  }

  /** @param {number} now */
  function drawTrails(now) {
    const pen = trails,
      { canvas } = pen,
      { width, height } = plot.canvas,
      { density } = plot;
    if (!drawn || drawn > now || canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
      pen.scale(density, density);
      drawn = 0;
    }
    // Lines of one pixel, which are much the quickest to draw.
    pen.lineWidth = 1 / density;
    pen.globalAlpha = Math.min((0.3 * density * plot.em) / 13, 0.7);
    pen.strokeStyle = glowOf(gamma);
    for (const { x } of now > drawn ? paths : []) {
      pen.beginPath();
      for (let t = drawn; t <= now; t++) pen.lineTo(plot.x(t), plot.y(x[t]));
      pen.stroke();
    }
    drawn = now;
    if (width && height) plot.pen.drawImage(canvas, 0, 0, width / density, height / density);
  }

  stage.rewind = () => (clock %= end);
  stage.tick = (seconds) => {
    clock = Math.min(clock + (seconds * end) / 4.5, end);
    if (clock === end) stage.play(false);
  };
  stage.draw = () => {
    const now = Math.floor(clock),
      past = times.slice(0, now + 1),
      first = paths[0].x;
    plot.axes({ from: 0, to: end }, { from: -top, to: top }, "time t");
    drawTrails(now);
    plot.dots(
      paths.map(({ x }) => ({ t: now, value: x[now] })),
      glowOf(gamma),
      { radius: 1.8 },
    );
    for (const side of [1, -1]) {
      plot.line(
        times,
        reach.map((x) => side * x),
        "muted",
        { width: 1.2, dash: [5, 4] },
      );
    }
    plot.line(past, first, "ground", { width: 4.5 });
    plot.line(past, first, "ink");
    plot.dots([{ t: now, value: first[now] }], "ink", { radius: 3.5 });
    const far = (/** @type {typeof paths} */ all) =>
      (all.reduce((sum, { x }) => sum + Math.abs(x[now]), 0) / walkers).toFixed(1);
    stage.say(
      `After ${now} steps these ${temper(gamma)} walkers are ${far(paths)} from home, on average. ` +
        `The same tosses of a fair coin give ${far(ordinary)}.`,
    );
  };

  const nerve = nerveSlider(gamma, 0.01, (value) => {
    gamma = value;
    walk();
  });
  const buttons = [stage.runButton, button("Again", again), stage.screenButton];
  stage.root.append(plot.panel, controlRow(nerve.label, ...buttons), stage.status);
  again();
}
