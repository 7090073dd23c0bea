// The exact mean record for any rule, by the method of chapter 6.
//
// ⟨y(t)⟩ is the sum over y of P(T_y ≤ t), and ⟨z^T_y⟩ = H_y is a product over records.
// Cauchy's formula recovers the coefficient of z^t from 2t points on a circle. Their
// terms alternate in sign, so the first few dozen will do, if they are faded out gently.

const DAMPING = 10; // The radius has r^t = e⁻¹⁰, so time 3t leaks in with weight e⁻²⁰.
const TOLERANCE = 1e-5;
const PATIENCE = 1e8; // nodes × records that a further attempt may take

/**
 * ⟨y(t)⟩, or NaN if a sharp turn in the curve puts it out of reach.
 * @param {Float64Array} hazard from hazardOf, for this time or a later one
 * @param {number} t
 */
export function* meanRecord(hazard, t) {
  for (let nodes = 48; ; nodes *= 4) {
    const whole = t <= 2 * nodes;
    const { terms, records } = yield* cauchyTerms(hazard, t, whole ? (t >> 1) + 1 : nodes);
    // Term k stands also for term t − k, which is equal to it.
    const sum = (/** @type {number} */ width) =>
      terms.reduce((total, term, k) => {
        const copies = k === 0 || 2 * k === t ? 1 : 2;
        return total + copies * term * Math.exp(-36 * (k / width) ** 8);
      }, 0);
    if (whole) return sum(Infinity);
    const mean = sum(nodes);
    const doubt = Math.max(...[0.9, 0.75].map((part) => Math.abs(sum(part * nodes) - mean)));
    if (doubt < TOLERANCE * mean) return mean;
    if (4 * nodes * records > PATIENCE) return NaN;
  }
}

/**
 * The terms of Cauchy's sum at z = r exp(iπk/t), for k below `count`.
 * @param {Float64Array} hazard @param {number} t @param {number} count
 */
function* cauchyTerms(hazard, t, count) {
  const decay = DAMPING / t,
    r = Math.exp(-decay);
  const nodes = Array.from({ length: count }, (_, k) => {
    const angle = (Math.PI * k) / t;
    const zRe = r * Math.cos(angle),
      zIm = r * Math.sin(angle);
    // w = 1 − z², written so that it keeps its digits near z = 1.
    const wRe = 2 * zIm * zIm - Math.expm1(-2 * decay),
      wIm = -2 * zRe * zIm;
    return { zRe, zIm, wRe, wIm, uRe: wRe, uIm: wIm, hRe: zRe, hIm: zIm, re: 0, im: 0 };
  });
  // No record passes t, but to stop there would put a kink just where we look.
  let y = 1;
  for (; y <= 1.5 * t && nodes[0].hRe > 1e-15; y++) {
    const known = Math.min(y, t);
    const p = Math.exp(hazard[known] - hazard[known + 1]);
    climb(nodes, p, (t - y) % 2 !== 0);
    if (y % Math.ceil(20000 / count) === 0) yield;
  }
  const terms = nodes.map(({ re, im, wRe, wIm }, k) => {
    const real = (re * wRe + im * wIm) / (wRe * wRe + wIm * wIm);
    return ((k % 2 ? -real : real) * Math.exp(DAMPING)) / t;
  });
  return { terms, records: y };
}

/**
 * Add H_y to each node's sum, and go on to the next record:
 * H becomes H p z / (p + q u), and u becomes (u + w) / (1 + u).
 * @param {Record<string, number>[]} nodes @param {number} p
 * @param {boolean} late T_y has the parity of y. If t has not, add z H_y instead.
 */
function climb(nodes, p, late) {
  for (const node of nodes) {
    const { zRe, zIm, uRe, uIm, hRe, hIm } = node;
    const aRe = hRe * zRe - hIm * zIm,
      aIm = hRe * zIm + hIm * zRe;
    node.re += late ? aRe : hRe;
    node.im += late ? aIm : hIm;
    const bRe = p + (1 - p) * uRe,
      bIm = (1 - p) * uIm;
    const scale = p / (bRe * bRe + bIm * bIm);
    // What has died away must not linger as a subnormal number, which is slow.
    const alive = Math.abs(hRe) + Math.abs(hIm) > 1e-100 ? scale : 0;
    node.hRe = (aRe * bRe + aIm * bIm) * alive;
    node.hIm = (aIm * bRe - aRe * bIm) * alive;
    const cRe = uRe + node.wRe,
      cIm = uIm + node.wIm;
    const shrink = 1 / ((1 + uRe) * (1 + uRe) + uIm * uIm);
    node.uRe = (cRe * (1 + uRe) + cIm * uIm) * shrink;
    node.uIm = (cIm * (1 + uRe) - cRe * uIm) * shrink;
  }
}
