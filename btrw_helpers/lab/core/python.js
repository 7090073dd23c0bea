// An experiment as a notebook cell. Its rule is written for NumPy's arrays, whose floats
// overflow to infinity as ours do. Python's own floats would raise an error.

import { functionOf } from "./formula.js";
import { treeOf } from "./grammar.js";
import { usesGamma } from "./settings.js";

/** @import { Tree } from "./grammar.js" */
/** @import { Settings } from "./settings.js" */
/**
 * `grip` is how tightly the text holds together. Truths and NumPy's integers are of a
 * `type` that has its own arithmetic: on arrays, True + True is True.
 * @typedef {{ text: string, grip: number, type?: "truth" | "integer" }} Code
 */

/** @type {Record<string, number>} */
const GRIP = { "<": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "//": 4, "%": 4, sign: 5, "**": 6 };
const UNBREAKABLE = 7;
/** @type {Record<string, string>} */
const NUMPY_NAMES = { min: "minimum", max: "maximum", int: "trunc", atan: "arctan" };
const KEEP_INTEGERS = ["abs", "min", "max", "int", "round", "floor", "ceil"];

/** @param {Code} code @param {number} grip */
const held = (code, grip) => (code.grip < grip ? `(${code.text})` : code.text);

/** @param {Code} a @param {string} sign @param {Code} b @returns {Code} */
function infix(a, sign, b) {
  const grip = GRIP[sign];
  const text =
    sign === "**"
      ? `${held(a, grip + 1)}**${held(b, GRIP.sign)}`
      : `${held(a, grip)} ${sign} ${held(b, grip + 1)}`;
  return { text, grip };
}

/** @param {string} text @returns {Code} */
const word = (text) => ({ text, grip: UNBREAKABLE });

/** @param {string} name @param {Code[]} parts */
const numpy = (name, ...parts) => word(`np.${name}(${parts.map(({ text }) => text).join(", ")})`);

/** @param {Code} code */
const asFloat = (code) => (code.type ? infix(word("1.0"), "*", code) : code);

/** @param {Tree} tree @returns {boolean} */
const variesWithY = ({ token, parts }) => token.text === "y" || parts.some(variesWithY);

/** Code that is needed twice, first to be worked out and then again. @param {Code} code */
const twice = (code) =>
  /^[\w.]+$/.test(code.text) ? [code, code] : [word(`(a := ${code.text})`), word("a")];

/**
 * A part with no y in it is left to Python's own numbers. Where those would raise an error,
 * or be exact when ours are not, this gives the value to write in its place.
 * @param {Tree} tree @param {number} gamma @returns {Code | undefined}
 */
function wildConstant(tree, gamma) {
  if (variesWithY(tree)) return undefined;
  let value = NaN;
  try {
    value = functionOf(tree, gamma)(1);
  } catch {
    // It lies on a branch that is never taken, but np.where works out both.
  }
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return undefined;
  const text = value.toExponential().replace("Infinity", "np.inf").replace("NaN", "np.nan");
  return { text, grip: GRIP.sign };
}

/** @param {Tree} tree @param {number} gamma @returns {Code} */
function codeOf(tree, gamma) {
  const wild = wildConstant(tree, gamma);
  if (wild) return wild;
  const { kind, token, signs = [] } = tree,
    { text } = token;
  const parts = tree.parts.map((part) => codeOf(part, gamma)),
    [a, b, c] = parts,
    floats = parts.map(asFloat);
  const truths = parts.every(({ type }) => type === "truth");
  switch (kind) {
    case "atom":
      return word({ pi: "np.pi", e: "np.e", True: "1", False: "0" }[text] ?? text);
    case "if":
      return { ...numpy("where", a, b, c), type: "integer" };
    case "and":
      if (truths) return { ...infix(a, "&", b), type: "truth" };
      return { ...numpy("where", a, b, word("0")), type: "integer" };
    case "or":
      if (truths) return { ...numpy("logical_or", a, b), type: "truth" };
      return { ...numpy("where", ...twice(a), b), type: "integer" };
    case "not":
      return { ...numpy("logical_not", a), type: "truth" };
    case "chain": {
      const uses = parts.map((part, i) => (i && signs[i] ? twice(part) : [part, part]));
      const links = signs.map((sign, i) => ({
        text: `${held(uses[i][1], GRIP["&"])} ${sign} ${held(uses[i + 1][0], GRIP["&"])}`,
        grip: GRIP["<"],
      }));
      return { ...links.reduce((all, link) => infix(all, "&", link)), type: "truth" };
    }
    case "sign":
      return { text: text + held(floats[0], GRIP.sign), grip: GRIP.sign };
    case "operator":
      return infix(floats[0], text, floats[1]);
    case "call": {
      const code = callOf(text, floats);
      return KEEP_INTEGERS.includes(text) && !variesWithY(tree) ? { ...code, type: "integer" } : code;
    }
  }
}

/** @param {string} name @param {Code[]} parts @returns {Code} */
function callOf(name, parts) {
  const [a, b] = parts;
  if (!b) return numpy(NUMPY_NAMES[name] ?? name, a);
  if (name === "pow") return infix(a, "**", b);
  if (name === "log") return infix(numpy("log", a), "/", numpy("log", b));
  return parts.reduce((all, part) => numpy(NUMPY_NAMES[name], all, part));
}

/**
 * A notebook cell that does the same experiment.
 * @param {Settings} settings @param {number[]} times
 */
export function pythonOf({ rule, gamma, walkers, seed }, times) {
  return [
    "import numpy as np",
    "from btrw_helpers import Walker, simulation, transforms",
    "",
    ...(usesGamma(rule) ? [`gamma = ${gamma}`] : []),
    `walker = Walker.from_rule(lambda y: ${codeOf(treeOf(rule), gamma).text})`,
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
