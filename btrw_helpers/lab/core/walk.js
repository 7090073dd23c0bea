// The model: one step at a time, to be watched, and many at once, to be counted.

/** @import { Coin } from "./coin.js" */
/** @typedef {(y: number) => number} Rule */

/** The paper's p(y). @param {number} gamma @returns {Rule} */
export const paperRule = (gamma) => (y) => 1 / (1 + y ** -gamma);

/**
 * The chance that the next step leads away from home. At home, that means upward.
 * @param {Rule} p @param {number} x @param {number} y
 */
export const outwardChance = (p, x, y) => (y > 0 && Math.abs(x) === y ? p(y) : 0.5);

/**
 * The path that a list of uniform numbers gives, and its records.
 * @param {Rule} p @param {number[]} tosses
 */
export function pathOf(p, tosses) {
  const x = [0],
    y = [0];
  tosses.forEach((toss, t) => {
    const outward = x[t] < 0 ? -1 : 1;
    x.push(x[t] + (toss < outwardChance(p, x[t], y[t]) ? outward : -outward));
    y.push(Math.max(y[t], Math.abs(x[t + 1])));
  });
  return { x, y };
}

/**
 * The table of −log[p(1) ⋯ p(y − 1)] for y up to t + 1. A walker at the frontier y
 * runs on to y + n or beyond with probability exp(hazard[y] − hazard[y + n]).
 * The rule is asked only where he may need it: below t, and as far as the first wall.
 * Like every long task here, it yields often, so that the page can breathe.
 * @param {Rule} p @param {number} t
 */
export function* hazardOf(p, t) {
  const hazard = new Float64Array(t + 2);
  for (let y = 1, chance = 0.5; y <= t; y++) {
    if (y < t && chance > 0) chance = p(y);
    // No draw exceeds 37, so 50 is as good a wall as infinity, and can be subtracted.
    hazard[y + 1] = hazard[y] + Math.min(-Math.log(chance), 50);
    if (y % 1024 === 0) yield;
  }
  return hazard;
}

/**
 * The fair steps m of one lazy journey at record y.
 * @param {number} y @param {Coin} coin
 */
export function lazyJourney(y, coin) {
  let m = 0;
  for (let x = y - 1, depth = 1; depth > 0; depth = y - Math.abs(x)) {
    x += 2 * coin.heads(depth) - depth;
    m += depth;
  }
  return m;
}

/**
 * A walker who takes many steps with one draw, and whose law is still exact. At depth d
 * inside the frontier the next d steps are fair, and if h of them go inward he ends at
 * depth 2h. At the frontier, one draw against the hazard gives the whole active journey.
 */
export class Walker {
  x = 0;
  y = 0;
  t = 0;

  /** @param {Float64Array} hazard @param {Coin} coin */
  constructor(hazard, coin) {
    this.hazard = hazard;
    this.coin = coin;
  }

  /** Walk on to time `end`. @param {number} end */
  advance(end) {
    const { hazard, coin } = this;
    let y = this.y | 0,
      left = (end - this.t) | 0; // With | 0 they are compiled as integers.
    if (y === 0 && left > 0) y = 1; // So the first step is fair, whatever the rule.
    let side = this.x < 0 ? -1 : 1,
      depth = (y - Math.abs(this.x)) | 0;
    while (left > 0) {
      if (depth === 0) {
        const run = runLength(hazard, y, left, coin.uniform());
        depth = run < left ? 1 : 0;
        y += run;
        left -= run + depth;
      } else if (depth <= left) {
        left -= depth;
        depth = 2 * coin.heads(depth);
      } else {
        depth += 2 * coin.heads(left) - left;
        left = 0;
      }
      if (depth > y) {
        depth = 2 * y - depth; // He has crossed home, and the other wall is nearer.
        side = -side;
      }
    }
    this.x = (side * (y - depth)) | 0;
    this.y = y;
    this.t = end;
  }

  /** The same, in pieces of a few milliseconds at most. @param {number} end */
  *travel(end) {
    while (end - this.t > 2 ** 17) {
      this.advance(this.t + 2 ** 17);
      yield;
    }
    this.advance(end);
  }
}

/**
 * The most outward steps from y, up to `most`, whose hazard is less than −log u.
 * @param {Float64Array} hazard @param {number} y @param {number} most @param {number} u
 */
function runLength(hazard, y, most, u) {
  const level = hazard[y] - Math.log(u);
  let run = 0,
    stride = 1;
  for (; run + stride <= most && hazard[y + run + stride] < level; stride *= 2) run += stride;
  while ((stride >>= 1)) {
    if (run + stride <= most && hazard[y + run + stride] < level) run += stride;
  }
  return run;
}
