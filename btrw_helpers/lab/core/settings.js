// What defines an experiment: its limits, its link, and the same thing in Python.

import { CONSTANTS, FUNCTIONS } from "./arithmetic.js";
import { MODULE_PREFIX, Mistake, readFormula, tokensOf } from "./formula.js";

/** @typedef {Record<"rule" | "gamma" | "walkers" | "t" | "seed", string>} Fields */
/** @typedef {{ rule: string, gamma: number, walkers: number, t: number, seed: number }} Settings */

/** @type {Fields} */
export const DEFAULTS = {
  rule: "y**gamma / (1 + y**gamma)",
  gamma: "0.25",
  walkers: "1000",
  t: "100000",
  seed: "1",
};
const MOST_STEPS = 1e10;

/** A whole number, with narrow spaces between its thousands. @param {number} n */
export const grouped = (n) => (n < 1e4 ? `${n}` : `${n}`.replace(/\B(?=(\d{3})+$)/g, "\u202f"));

/** @param {string} rule */
export const usesGamma = (rule) => /\bgamma\b/.test(rule);

/** Check what was typed. @param {Fields} fields @returns {Settings} */
export function settingsOf(fields) {
  /** @param {keyof Fields} name @param {number} low @param {number} high */
  function number(name, low, high, whole = true) {
    const text = fields[name].replace(/[\s_]/g, "").replace(/^10(\*\*|\^)/, "1e");
    const value = text ? +text : NaN;
    if (value >= low && value <= high && (!whole || Number.isInteger(value))) return value;
    const kind = whole ? "a whole number" : "a number";
    throw new Mistake(`“${name}” must be ${kind} from ${low} to ${grouped(high)}.`);
  }
  const walkers = number("walkers", 2, 1e5),
    t = number("t", 2, 1e7);
  if (walkers * t > MOST_STEPS) {
    const most = grouped(Math.floor(MOST_STEPS / t));
    throw new Mistake(`A run can have 10¹⁰ steps in all. At this t, that is ${most} walkers.`);
  }
  const gamma = number("gamma", -2, 2, false),
    seed = number("seed", 0, 2 ** 32 - 1);
  return { rule: fields.rule, gamma, walkers, t, seed };
}

/** The part of an address after its #. @param {Settings} settings */
export function linkOf(settings) {
  // Brackets too, or the link could not be pasted into Markdown.
  const escape = (/** @type {string} */ sign) =>
    `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return Object.entries(settings)
    .filter(([name]) => name !== "gamma" || usesGamma(settings.rule))
    .map(([name, value]) => `${name}=${encodeURIComponent(value).replace(/[()*]/g, escape)}`)
    .join("&");
}

/** The fields that a link sets, or nothing if it leads to a heading. @param {string} link */
export function fieldsOf(link) {
  const given = new URLSearchParams(link);
  if (!Object.keys(DEFAULTS).some((name) => given.has(name))) return undefined;
  const fields = { ...DEFAULTS, ...Object.fromEntries(given) };
  // In an address + stands for a space, but whoever types one by hand means a plus.
  const literal = new URLSearchParams(link.replaceAll("+", "%2B")).get("rule") ?? fields.rule;
  return !readable(fields.rule) && readable(literal) ? { ...fields, rule: literal } : fields;
}

/** @param {string} rule */
function readable(rule) {
  try {
    return Boolean(readFormula(rule, 0));
  } catch {
    return false;
  }
}

/**
 * A notebook cell that does the same experiment.
 * @param {Settings} settings @param {number[]} times
 */
export function pythonOf({ rule, gamma, walkers, seed }, times) {
  const formula = rule.replace(MODULE_PREFIX, "").trim();
  const words = new Set(tokensOf(formula).map((token) => token.text));
  const builtIn = ["abs", "min", "max", "pow", "int", "round", "True", "False"];
  const names = Object.keys({ ...FUNCTIONS, ...CONSTANTS })
    .filter((name) => words.has(name) && !builtIn.includes(name))
    .sort();
  // On arrays True + True is True, and log takes no base. Such rules get one y at a time.
  const single = /[<>=,]/.test(formula);
  const lambda = `lambda y: ${formula}`;
  return [
    "import numpy as np",
    ...(names.length ? [`from ${single ? "math" : "numpy"} import ${names.join(", ")}`] : []),
    "from btrw_helpers import Walker, simulation, transforms",
    "",
    ...(usesGamma(rule) ? [`gamma = ${gamma}`] : []),
    `walker = Walker.from_rule(${single ? `np.vectorize(${lambda}, otypes=[float])` : lambda})`,
    `times = [${times.join(", ")}]`,
    "# NumPy tosses other coins than the browser, so the two agree within their errors.",
    `walks = simulation.sample(walker, times, n_walkers=${walkers}, rng=${seed})`,
    `means, errors = walks.y.mean(axis=0), walks.y.std(axis=0, ddof=1) / ${walkers}**0.5`,
    "for t, mean, error in zip(times, means, errors):",
    '    print(f"t = {t:<8}  mean record {mean:.3f} ± {error:.3f}")',
    'print(f"exact, at the last time: {transforms.moments(walker, times[-1]).y[0]:.3f}")',
    "",
  ].join("\n");
}
