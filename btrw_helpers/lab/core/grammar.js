// Read a rule in Python's syntax into a tree. It is never run as code.

import { CONSTANTS, FUNCTIONS } from "./arithmetic.js";
import { Mistake, stranger, tokensOf } from "./tokens.js";

/** @import { Token } from "./tokens.js" */
/**
 * A name or a number, or something done to `parts`. The token says which: it is the sign,
 * the function or the keyword. A chain of comparisons keeps all of its `signs`.
 * @typedef {object} Tree
 * @property {"atom" | "if" | "and" | "or" | "not" | "chain" | "sign" | "operator" | "call"} kind
 * @property {Token} token
 * @property {Tree[]} parts
 * @property {string[]} [signs]
 */

const LONGEST_RULE = 200;
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

/** @param {Tree["kind"]} kind @param {Token} token @param {Tree[]} parts @returns {Tree} */
const branch = (kind, token, ...parts) => ({ kind, token, parts });

/**
 * Each inner function reads one level of Python's grammar, from the loosest to the tightest.
 * @param {string} source @returns {Tree}
 */
export function treeOf(source) {
  if (source.length > LONGEST_RULE) {
    throw new Mistake(`A rule can have ${LONGEST_RULE} characters, and this has ${source.length}.`);
  }
  const tokens = tokensOf(source);
  if (tokens.length === 1) throw new Mistake("Type a rule, such as 1 / (1 + y).");
  let next = 0;
  const take = (/** @type {string[]} */ ...texts) =>
    texts.includes(tokens[next].text) ? tokens[next++] : undefined;

  /** @returns {Tree} */
  function choice() {
    const first = either();
    const opening = take("if");
    if (!opening) return first;
    const condition = either();
    close("else", opening, "This “if” needs an “else”: a if condition else b.");
    return branch("if", opening, condition, first, choice());
  }

  /**
   * Operands with signs between them, joined from the left.
   * @param {Tree["kind"]} kind @param {() => Tree} operand @param {string[]} signs
   */
  const series = (kind, operand, signs) => () => {
    let left = operand();
    for (let sign; (sign = take(...signs));) left = branch(kind, sign, left, operand());
    return left;
  };
  const both = series("and", negation, ["and"]);
  const either = series("or", both, ["or"]);
  const product = series("operator", signed, ["*", "/", "//", "%"]);
  const sum = series("operator", product, ["+", "-"]);

  /** @returns {Tree} */
  function negation() {
    const word = take("not");
    return word ? branch("not", word, negation()) : comparison();
  }

  /** @returns {Tree} */
  function comparison() {
    const parts = [sum()],
      token = tokens[next],
      signs = [];
    for (let sign; (sign = take(...COMPARISONS)); parts.push(sum())) signs.push(sign.text);
    return signs.length ? { kind: "chain", token, parts, signs } : parts[0];
  }

  /** @returns {Tree} */
  function signed() {
    const sign = take("+", "-");
    if (sign) return branch("sign", sign, signed());
    const base = atom(),
      raised = take("**");
    return raised ? branch("operator", raised, base, signed()) : base;
  }

  /** @returns {Tree} */
  function atom() {
    const token = tokens[next++],
      { text } = token;
    if (text === "(") {
      const inner = choice();
      close(")", token, "This bracket is never closed.");
      return inner;
    }
    if (Object.hasOwn(FUNCTIONS, text)) return call(token);
    if (/^0[\d_]*[1-9][\d_]*$/.test(text)) throw new Mistake("Drop the leading zero.", token);
    if (/^(y$|gamma$|\.?\d)/.test(text) || Object.hasOwn(CONSTANTS, text)) {
      return branch("atom", token);
    }
    if (!text) throw new Mistake("The rule stops too soon: something must follow.", token);
    throw stranger(token) ?? new Mistake(`A number or y must come before “${text}”.`, token);
  }

  /** @param {Token} token @returns {Tree} */
  function call(token) {
    const name = token.text,
      [, fewest = 1, most = 1] = FUNCTIONS[name];
    const opening = take("(");
    if (!opening) throw new Mistake(`${name} needs brackets, as in ${name}(y).`, token);
    const parts = [choice()];
    while (take(",")) parts.push(choice());
    close(")", opening, "This bracket is never closed.");
    if (parts.length < fewest || parts.length > most) {
      const count = most > fewest ? `${fewest} or ${most > 2 ? "more" : most}` : most;
      throw new Mistake(`${name} takes ${count} ${most > 1 ? "numbers" : "number"}.`, token);
    }
    return branch("call", token, ...parts);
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

  const tree = choice();
  if (tokens[next].text) throw surplus();
  return tree;
}
