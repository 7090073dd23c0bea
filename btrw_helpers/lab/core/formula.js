// A rule's tree as a nest of small functions. They can reach nothing but y, gamma and the
// tables of arithmetic.js.

import { CONSTANTS, FUNCTIONS, OPERATORS } from "./arithmetic.js";
import { treeOf } from "./grammar.js";
import { Mistake } from "./tokens.js";

/** @import { Tree } from "./grammar.js" */
/** @import { Token } from "./tokens.js" */
/** @import { Rule } from "./walk.js" */

const OVERFLOW =
  "meets numbers that are too large. Cancel them first: exp(y) / (1 + exp(y)), for one, " +
  "is 1 / (1 + exp(-y))";

/** @param {Tree} tree @param {number} gamma @returns {Rule} */
export function functionOf({ kind, token, parts, signs = [] }, gamma) {
  const all = parts.map((part) => functionOf(part, gamma)),
    [a, b, c] = all,
    { text } = token;
  switch (kind) {
    case "atom": {
      const value = text === "gamma" ? gamma : (CONSTANTS[text] ?? +text.replaceAll("_", ""));
      return text === "y" ? (y) => y : () => value;
    }
    case "if":
      return (y) => (a(y) ? b(y) : c(y));
    case "and":
      return (y) => a(y) && b(y);
    case "or":
      return (y) => a(y) || b(y);
    case "not":
      return (y) => +!a(y);
    case "chain": // As in Python, a < b < c means a < b and b < c, with b worked out once.
      return (y) => {
        let value = a(y);
        return +signs.every((sign, i) => OPERATORS[sign](value, (value = all[i + 1](y))));
      };
    case "sign":
      return text === "-" ? (y) => -a(y) : a;
    case "operator": {
      const apply = OPERATORS[text];
      return located(token, (y) => apply(a(y), b(y)));
    }
    case "call": {
      const [apply] = FUNCTIONS[text];
      return located(token, (y) => apply(...all.map((part) => part(y))));
    }
  }
}

/** If this part has no value, say where and at which y. @param {Token} token @param {Rule} part */
function located(token, part) {
  return (/** @type {number} */ y) => {
    let reason = OVERFLOW;
    try {
      const value = part(y);
      if (!Number.isNaN(value)) return value;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      reason = error.message;
    }
    throw new Mistake(`At y = ${y} the rule ${reason}.`, token);
  };
}

/** A formula as a function of y. @param {string} source @param {number} gamma */
export const readFormula = (source, gamma) => functionOf(treeOf(source), gamma);

/** A formula whose values must be probabilities. @param {string} source @param {number} gamma */
export function readRule(source, gamma) {
  const formula = readFormula(source, gamma);
  return (/** @type {number} */ y) => {
    const p = formula(y);
    if (p >= 0 && p <= 1) return p;
    const short = +p.toPrecision(6);
    throw new Mistake(
      `At y = ${y} the rule gives ${short === 1 ? p : short}, but a probability lies between 0 and 1.`,
    );
  };
}
