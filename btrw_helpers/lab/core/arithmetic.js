// What Python's operators and functions mean. Every value is a float: True is 1, and an
// overflow gives infinity, as in NumPy. Where Python has no real answer, these throw.

/** @typedef {(a: number, b: number) => number} Operator */

/** @param {string} reason @returns {never} */
function refuse(reason) {
  throw new RangeError(reason);
}

const divisor = (/** @type {number} */ b) => b || refuse("divides by zero");

/** Python's remainder takes the sign of b. @type {Operator} */
function remainder(a, b) {
  // Python's whole numbers would still be exact here, and ours are not.
  if (Math.abs(a) > Number.MAX_SAFE_INTEGER) refuse("needs more than 15 digits");
  const rest = a % divisor(b);
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
}

/** @type {Operator} */
function power(a, b) {
  if (b < 0) divisor(a);
  if (a < 0 && !Number.isInteger(b)) refuse("takes a root of a negative number");
  return a ** b;
}

const positive = (/** @type {number} */ a) =>
  a > 0 ? a : refuse("takes the logarithm of a number that is not positive");

/** @type {Record<string, Operator>} */
export const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "//": (a, b) => Math.round((a - remainder(a, b)) / b),
  "%": remainder,
  "**": power,
  "<": (a, b) => +(a < b),
  "<=": (a, b) => +(a <= b),
  ">": (a, b) => +(a > b),
  ">=": (a, b) => +(a >= b),
  "==": (a, b) => +(a === b),
  "!=": (a, b) => +(a !== b),
};

/** @type {Record<string, number>} */
export const CONSTANTS = { pi: Math.PI, e: Math.E, True: 1, False: 0 };

/**
 * Each function, with the fewest and the most arguments that it takes, if not one.
 * @type {Record<string, [(...values: number[]) => number, number?, number?]>}
 */
export const FUNCTIONS = {
  abs: [Math.abs],
  min: [Math.min, 2, Infinity],
  max: [Math.max, 2, Infinity],
  pow: [power, 2, 2],
  int: [Math.trunc],
  round: [(a) => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a))],
  floor: [Math.floor],
  ceil: [Math.ceil],
  sqrt: [(a) => (a < 0 ? power(a, 0.5) : Math.sqrt(a))],
  exp: [Math.exp],
  log: [(a, base = Math.E) => Math.log(positive(a)) / divisor(Math.log(positive(base))), 1, 2],
  log2: [(a) => Math.log2(positive(a))],
  log10: [(a) => Math.log10(positive(a))],
  log1p: [(a) => positive(1 + a) && Math.log1p(a)],
  sin: [Math.sin],
  cos: [Math.cos],
  tan: [Math.tan],
  atan: [Math.atan],
  sinh: [Math.sinh],
  cosh: [Math.cosh],
  tanh: [Math.tanh],
};
