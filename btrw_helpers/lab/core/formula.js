// Read a formula in Python's syntax. It becomes a tree of small functions, and is never
// run as code: it can reach nothing but y, gamma and the tables of arithmetic.js.

import { CONSTANTS, FUNCTIONS, OPERATORS } from "./arithmetic.js";

/** @import { Rule } from "./walk.js" */
/** @typedef {{ text: string, at: number }} Token */

export const LONGEST_RULE = 200;
const TOKEN =
  /(?:\d(?:_?\d)*(?:\.(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][-+]?\d+)?|[a-zA-Z_][\w.]*|\*\*|\/\/|[<>=!]=|[^ \t]/gu;
export const MODULE_PREFIX = /\b(?:np|numpy|math)\./g;
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
const GRAMMAR = [...Object.keys(OPERATORS), "if", "else", "and", "or", "not", "(", ")", ","];
const ADVICE = new Map([
  ["^", "Python writes a power as **, as in y**2."],
  ["=", "Write only the right-hand side of the rule. To compare, write ==."],
  ["&", "Write “and” in place of &."],
  ["|", "Write “or” in place of |, and abs(a) for |a|."],
  ["?", "Python writes a choice as: a if condition else b."],
  ["where", "Write a choice as: a if condition else b."],
  ["−", "That is a typographer’s minus. Type a plain hyphen."],
  ["γ", "Spell it out: gamma."],
  ["ln", "The natural logarithm is called log."],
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

/** The words and signs of a formula. @param {string} source @returns {Token[]} */
export const tokensOf = (source) =>
  [...source.matchAll(TOKEN)].map((match) => ({ text: match[0], at: match.index }));

/**
 * A formula as a function of y. Each inner function reads one level of Python's grammar,
 * from the loosest to the tightest.
 * @param {string} source @param {number} gamma @returns {Rule}
 */
export function readFormula(source, gamma) {
  if (source.length > LONGEST_RULE) {
    throw new Mistake(`A rule can have ${LONGEST_RULE} characters, and this has ${source.length}.`);
  }
  const tokens = [...tokensOf(source), { text: "", at: source.length }];
  if (tokens.length === 1) throw new Mistake("Type a rule, such as 1 / (1 + y).");
  let next = 0;
  const take = (/** @type {string[]} */ ...texts) =>
    texts.includes(tokens[next].text) ? tokens[next++] : undefined;

  /** @returns {Rule} */
  function choice() {
    const first = either();
    const opening = take("if");
    if (!opening) return first;
    const condition = either();
    close("else", opening, "This “if” needs an “else”: a if condition else b.");
    const second = choice();
    return (y) => (condition(y) ? first(y) : second(y));
  }

  /**
   * Operands with signs between them, joined from the left.
   * @param {() => Rule} operand @param {string[]} signs
   * @param {(a: Rule, b: Rule, sign: Token) => Rule} join
   */
  const series = (operand, signs, join) => () => {
    let left = operand();
    for (let sign; (sign = take(...signs));) left = join(left, operand(), sign);
    return left;
  };
  const both = series(negation, ["and"], (a, b) => (y) => a(y) && b(y));
  const either = series(both, ["or"], (a, b) => (y) => a(y) || b(y));
  const product = series(signed, ["*", "/", "//", "%"], operation);
  const sum = series(product, ["+", "-"], operation);

  /** @returns {Rule} */
  function negation() {
    if (!take("not")) return comparison();
    const inner = negation();
    return (y) => +!inner(y);
  }

  /** As in Python, a < b < c means a < b and b < c, with b worked out once. @returns {Rule} */
  function comparison() {
    const first = sum();
    /** @type {[string, Rule][]} */
    const links = [];
    for (let sign; (sign = take(...COMPARISONS));) links.push([sign.text, sum()]);
    if (!links.length) return first;
    return (y) => {
      let value = first(y);
      return +links.every(([sign, operand]) => OPERATORS[sign](value, (value = operand(y))));
    };
  }

  /** @returns {Rule} */
  function signed() {
    const sign = take("+", "-");
    if (sign) return operation(() => 0, signed(), sign);
    const base = atom(),
      raised = take("**");
    return raised ? operation(base, signed(), raised) : base;
  }

  /** @returns {Rule} */
  function atom() {
    const token = tokens[next++],
      name = token.text.replace(MODULE_PREFIX, "");
    if (token.text === "y") return (y) => y;
    if (token.text === "gamma") return () => gamma;
    if (token.text === "(") {
      const inner = choice();
      close(")", token, "This bracket is never closed.");
      return inner;
    }
    if (Object.hasOwn(FUNCTIONS, name)) return call(name, token);
    if (/^0[\d_]*[1-9][\d_]*$/.test(name)) throw new Mistake("Drop the leading zero.", token);
    const value = /^\.?\d/.test(token.text) ? +name.replaceAll("_", "") : CONSTANTS[name];
    if (typeof value === "number") return () => value;
    if (!token.text) throw new Mistake("The rule stops too soon: something must follow.", token);
    throw stranger(token) ?? new Mistake(`A number or y must come before “${name}”.`, token);
  }

  /** @param {string} name @param {Token} token @returns {Rule} */
  function call(name, token) {
    const [apply, fewest = 1, most = 1] = FUNCTIONS[name];
    const opening = take("(");
    if (!opening) throw new Mistake(`${name} needs brackets, as in ${name}(y).`, token);
    const parts = [choice()];
    while (take(",")) parts.push(choice());
    close(")", opening, "This bracket is never closed.");
    if (parts.length < fewest || parts.length > most) {
      const count = most > fewest ? `${fewest} or ${most > 2 ? "more" : most}` : most;
      throw new Mistake(`${name} takes ${count} ${most > 1 ? "numbers" : "number"}.`, token);
    }
    return located(token, (y) => apply(...parts.map((part) => part(y))));
  }

  /** @param {string} text @param {Token} opening @param {string} complaint */
  function close(text, opening, complaint) {
    if (take(text)) return;
    throw ["", ")"].includes(tokens[next].text) ? new Mistake(complaint, opening) : surplus();
  }

  /** Why the next token cannot follow a finished expression. */
  function surplus() {
    const token = tokens[next];
    const reason =
      token.text === ")"
        ? "This bracket was never opened."
        : token.text === ","
          ? "A comma cannot stand here. Write decimals with a point: 0.5."
          : token.text === "else"
            ? "This “else” has no “if”."
            : `A sign is missing before “${token.text}”. To multiply, write *.`;
    return stranger(token) ?? new Mistake(reason, token);
  }

  const formula = choice();
  if (tokens[next].text) throw surplus();
  return formula;
}

/** The mistake, if this token has no place in any rule. @param {Token} token */
function stranger(token) {
  const name = token.text.replace(MODULE_PREFIX, "");
  const known = [...GRAMMAR, "y", "gamma"].includes(token.text) || /^\.?\d/.test(token.text);
  if (known || Object.hasOwn(FUNCTIONS, name) || Object.hasOwn(CONSTANTS, name)) return undefined;
  const otherwise = /^\w/.test(name)
    ? `“${token.text}” is not known. Use y, gamma, pi, e and ${Object.keys(FUNCTIONS).join(", ")}.`
    : `“${token.text}” has no meaning in a rule.`;
  return new Mistake(ADVICE.get(name) ?? otherwise, token);
}

/** @param {Rule} a @param {Rule} b @param {Token} sign */
function operation(a, b, sign) {
  const apply = OPERATORS[sign.text];
  return located(sign, (y) => apply(a(y), b(y)));
}

/** If this part has no value, say where and at which y. @param {Token} token @param {Rule} part */
function located(token, part) {
  return (/** @type {number} */ y) => {
    let reason = "meets numbers that are too large";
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
