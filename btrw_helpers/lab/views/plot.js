// Axes on a canvas. Colours are named here, and given their values in lab.css.

import { element, signedText } from "./controls.js";

/** @typedef {{ from: number, to: number, log?: boolean }} Axis */
/** @typedef {{ width?: number, alpha?: number, dash?: number[] }} Stroke */
/** @typedef {[text: string, colour: string, shape?: "dot" | "ring" | "dash" | "bar"]} Key */

/** Round values along an axis, with their labels. @param {Axis} axis @param {number} most */
function ticksOf({ from, to, log }, most) {
  const [low, high] = log ? [Math.log10(from), Math.log10(to)] : [from, to];
  const rough = (high - low) / Math.max(most, 3),
    unit = 10 ** Math.floor(Math.log10(rough));
  const step = log ? Math.ceil(rough) : unit * ([1, 2, 5].find((n) => n * unit >= rough) ?? 10);
  const ticks = [];
  for (let i = Math.ceil(low / step - 1e-9); i * step <= high + 1e-9; i++) {
    const value = +(log ? 10 ** (i * step) : i * step).toPrecision(10);
    ticks.push({ value, text: log ? powerText(i * step) : shortText(value) });
  }
  return ticks;
}

/** @param {number} exponent */
function powerText(exponent) {
  const raised = [...`${exponent}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[+digit] ?? "⁻").join("");
  return Math.abs(exponent) < 3 ? `${+`1e${exponent}`}` : `10${raised}`;
}

/** @param {number} value */
function shortText(value) {
  const size = Math.abs(value);
  return signedText(size >= 1e6 ? `${value / 1e6}M` : size >= 1e4 ? `${value / 1e3}k` : value);
}

export class Plot {
  /** From a value to its place on the canvas. */
  x = (/** @type {number} */ value) => value;
  y = (/** @type {number} */ value) => value;
  /** The size of the text, in pixels. It grows on a full screen, and lines grow with it. */
  em = 13;
  bottom = 0;
  /** The screen's dots to a pixel, on a slide that is scaled to fit too. */
  density = 1;

  /** @param {string} title what the vertical axis shows @param {string} alt @param {Key[]} keys */
  constructor(title, alt, keys = []) {
    this.canvas = element("canvas", { role: "img", "aria-label": alt });
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.keys = keys.map(([text, colour, shape = "line"]) =>
      element("span", { "data-shape": shape, style: `--key: var(--sim-${colour})` }, text),
    );
    this.panel = element(
      "div",
      { class: "btrw-sim-panel" },
      element("div", { class: "btrw-sim-keys" }, element("b", {}, title), ...this.keys),
      element("div", { class: "btrw-sim-canvas" }, this.canvas),
    );
  }

  /** @param {string} name */
  colour(name) {
    return getComputedStyle(this.canvas).getPropertyValue(`--sim-${name}`) || name;
  }

  /** Start a new picture. What follows is clipped to the axes. */
  axes(/** @type {Axis} */ across, /** @type {Axis} */ up, /** @type {string} */ label) {
    const { canvas, pen } = this,
      { clientWidth: width, clientHeight: height } = canvas;
    const zoom = canvas.getBoundingClientRect().width / width || 1;
    const density = (this.density = devicePixelRatio * +zoom.toFixed(1) || 1);
    canvas.width = width * density; // This also clears it.
    canvas.height = height * density;
    pen.scale(density, density);
    const style = getComputedStyle(canvas),
      em = (this.em = parseFloat(style.fontSize) || 13);
    const left = 3.7 * em,
      right = width - 1.5 * em,
      top = 0.7 * em,
      bottom = height - 2.9 * em;
    this.x = scaleOf(across, left, right);
    this.y = scaleOf(up, bottom, top);
    this.bottom = bottom;
    pen.font = `${em}px ${style.fontFamily}`;
    pen.lineJoin = "round";
    pen.textBaseline = "middle";
    const grid = this.colour("grid"),
      muted = this.colour("muted");
    /** @param {string} text @param {number} x @param {number} y @param {CanvasTextAlign} align */
    const write = (text, x, y, align) => {
      pen.fillStyle = muted;
      pen.textAlign = align;
      pen.fillText(text, x, y);
    };
    for (const { value, text } of ticksOf(
      up,
      Math.min(Math.max((bottom - top) / (1.7 * em), 5), 8),
    )) {
      pen.fillStyle = grid;
      pen.fillRect(left, Math.round(this.y(value)), right - left, 1);
      write(text, left - 0.5 * em, this.y(value), "right");
    }
    for (const { value, text } of ticksOf(across, (right - left) / (3.4 * em))) {
      write(text, this.x(value), bottom + em, "center");
      pen.fillRect(Math.round(this.x(value)), bottom, 1, 0.3 * em);
    }
    write(label, (left + right) / 2, bottom + 2.2 * em, "center");
    pen.fillRect(left, Math.round(bottom), right - left, 1);
    pen.rect(left - 0.4 * em, top - 0.4 * em, right - left + 0.8 * em, bottom - top + 0.6 * em);
    pen.clip();
  }

  /** A line, broken wherever a value is missing. */
  line(
    /** @type {number[]} */ xs,
    /** @type {number[]} */ ys,
    /** @type {string} */ colour,
    /** @type {Stroke} */ { width = 1.6, alpha = 1, dash = [] } = {},
  ) {
    const { pen } = this;
    pen.beginPath();
    xs.forEach((x, i) => {
      if (Number.isFinite(ys[i - 1])) pen.lineTo(this.x(x), this.y(ys[i]));
      else pen.moveTo(this.x(x), this.y(ys[i]));
    });
    pen.strokeStyle = this.colour(colour);
    pen.lineWidth = (width * this.em) / 13;
    pen.globalAlpha = alpha;
    pen.setLineDash(dash);
    pen.stroke();
    pen.globalAlpha = 1;
  }

  /** The envelope, from −y to y. @param {number[]} times @param {number[]} records */
  envelope(times, records) {
    const { pen } = this;
    pen.beginPath();
    times.forEach((t, i) => pen.lineTo(this.x(t), this.y(records[i])));
    for (let i = times.length - 1; i >= 0; i--) pen.lineTo(this.x(times[i]), this.y(-records[i]));
    pen.fillStyle = this.colour("envelope");
    pen.fill();
  }

  /** Markers, with a bar of one standard error each way. */
  dots(
    /** @type {{ t: number, value: number, error?: number }[]} */ points,
    /** @type {string} */ colour,
    { radius = 3, hollow = false } = {},
  ) {
    const { pen } = this,
      scale = this.em / 13;
    pen.strokeStyle = pen.fillStyle = this.colour(colour);
    pen.lineWidth = 1.3 * scale;
    pen.setLineDash([]);
    for (const { t, value, error } of points) {
      const x = this.x(t);
      pen.beginPath();
      pen.arc(x, this.y(value), radius * scale, 0, 2 * Math.PI);
      if (!hollow) pen.fill();
      if (error) {
        pen.moveTo(x, this.y(value - error));
        pen.lineTo(x, this.y(value + error));
      }
      if (error || hollow) pen.stroke();
    }
  }

  /** @param {number[]} edges @param {number[]} heights @param {string} colour */
  bars(edges, heights, colour, alpha = 0.85) {
    const { pen } = this;
    pen.fillStyle = this.colour(colour);
    pen.globalAlpha = alpha;
    heights.forEach((height, i) => {
      const left = this.x(edges[i]),
        width = this.x(edges[i + 1]) - left;
      const top = this.y(height);
      if (height > 0) pen.fillRect(left, top, Math.max(width - 1, 1.5), this.bottom - top);
    });
    pen.globalAlpha = 1;
  }
}

/** @param {Axis} axis @param {number} start @param {number} end */
function scaleOf({ from, to, log }, start, end) {
  const warp = (/** @type {number} */ value) => (log ? Math.log(Math.max(value, 1e-9)) : value);
  const low = warp(from),
    slope = (end - start) / (warp(to) - low);
  return (/** @type {number} */ value) => start + slope * (warp(value) - low);
}

/** 0, 1, …, n − 1. @param {number} n */
export const upTo = (n) => Array.from({ length: n }, (_, i) => i);

/**
 * The share of the records in each bin. Bins hold equally many whole numbers, or the
 * bars would show stripes that are not in the law.
 * @param {Iterable<number> & { length: number }} records @param {number} top @param {number} bins
 */
export function histogramOf(records, top, bins) {
  const width = Math.max(Math.round(top / bins), 1),
    count = Math.ceil(top / width);
  const shares = upTo(count).map(() => 0);
  for (const y of records) if (y <= top) shares[Math.floor((y - 1) / width)] += 1 / records.length;
  return { edges: upTo(count + 1).map((i) => i * width + 0.5), shares, width };
}
