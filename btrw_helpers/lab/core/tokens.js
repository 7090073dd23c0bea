// The words and signs of a rule, however they were typed or pasted, and advice on strays.

import { CONSTANTS, FUNCTIONS, OPERATORS } from "./arithmetic.js";

/** @typedef {{ text: string, at: number, end: number }} Token `text` is as Python spells it */

const TOKEN =
  /(?:\d(?:_?\d)*(?:\.(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][-+]?\d+)?|[a-zA-Z_][\w.]*|\*\*|\/\/|[<>=!]=|⁻?[⁰¹²³⁴-⁹]+|[^\s\p{Cf}]/gu;
const LEFT_SIDE = /^[\s\p{Cf}]*(?:p\s*(?:\(\s*y\s*\)\s*)?=(?!=)|lambda\s+y\s*:)/u;
const SPELLINGS = new Map([
  ...[..."×·⋅∗"].map((sign) => /** @type {const} */ ([sign, "*"])),
  ...Object.entries({ "÷": "/", "∕": "/", "≤": "<=", "≥": ">=", "≠": "!=", γ: "gamma", π: "pi" }),
]);
const GRAMMAR = [...Object.keys(OPERATORS), "if", "else", "and", "or", "not", "(", ")", ","];
const ADVICE = new Map([
  ["^", "Python writes a power as **, as in y**2."],
  ["=", "Write only the right-hand side of the rule. To compare, write ==."],
  ["&", "Write “and” in place of &."],
  ["|", "Write “or” in place of |, and abs(a) for |a|."],
  ["?", "Python writes a choice as: a if condition else b."],
  ["where", "Write a choice as: a if condition else b."],
  ["√", "Write a square root as sqrt(y)."],
  ["[", "Use round brackets."],
  ["{", "Use round brackets."],
  ["ln", "The natural logarithm is called log."],
  ["Y", "The record is a small y."],
  ["p", "Write only the right-hand side of the rule, as in 0.8."],
  ["x", "A rule can depend on the record y, but not on the position x."],
  ["t", "A rule can depend on the record y, but not on the time t."],
]);

/** Something that the reader can put right. Its token, if any, is the place in the rule. */
export class Mistake extends Error {
  /** @param {string} message @param {Token} [token] */
  constructor(message, token) {
    super(message);
    this.token = token;
  }
}

/** With a hyphen for any dash, and **2 for ². @param {string} text */
export const plainSigns = (text) =>
  text
    .replace(/⁻?[⁰¹²³⁴-⁹]+/g, (raised) => `**${raised.normalize("NFKC")}`)
    .replace(/[\p{Pd}−]/gu, "-");

/** The tokens of a rule, and last of all an empty one. @param {string} source @returns {Token[]} */
export function tokensOf(source) {
  // A dash is mended first, since it may stand inside a number such as 1e−3.
  const body = source
    .replace(LEFT_SIDE, (side) => " ".repeat(side.length))
    .replace(/[\p{Pd}−]/gu, (dash) => "-".padEnd(dash.length));
  const tokens = [...body.matchAll(TOKEN)].flatMap(({ 0: typed, index: at }) => {
    const bare = typed.replace(/^(?:np|numpy|math)\./, "");
    const known = Object.hasOwn(FUNCTIONS, bare) || Object.hasOwn(CONSTANTS, bare);
    const spelt = known || ADVICE.has(bare) ? bare : (SPELLINGS.get(typed) ?? plainSigns(typed));
    const texts = spelt.match(TOKEN) ?? [];
    return texts.map((text) => ({ text, at, end: at + typed.length }));
  });
  tokens.push({ text: "", at: source.length, end: source.length });
  tokens.forEach((token, i) => token.text === "%" && i && refusePercent(tokens.slice(i - 1, i + 2)));
  return tokens;
}

/** Python would read 50% + 0.1 as a remainder. @param {Token[]} tokens a % and its neighbours */
function refusePercent([before, sign, after]) {
  const share = +before.text / 100;
  const signed = ["+", "-"].includes(after.text);
  const dangling = ["", ...GRAMMAR].includes(after.text) && after.text !== "(";
  if (Number.isNaN(share) || !(signed ? before.end === sign.at : dangling)) return;
  const advice = `For ${before.text}%, write ${+share.toPrecision(12)}.`;
  throw new Mistake(`In Python, % gives a remainder. ${advice}`, sign);
}

/** The mistake, if this token has no place in any rule. @param {Token} token */
export function stranger(token) {
  const { text } = token;
  const known = [...GRAMMAR, "y", "gamma"].includes(text) || /^\.?\d/.test(text);
  if (known || Object.hasOwn(FUNCTIONS, text) || Object.hasOwn(CONSTANTS, text)) return undefined;
  const otherwise = /^\w/.test(text)
    ? `“${text}” is not known. Use y, gamma, pi, e and ${Object.keys(FUNCTIONS).join(", ")}.`
    : `“${text}” has no meaning in a rule.`;
  return new Mistake(ADVICE.get(text) ?? otherwise, token);
}
