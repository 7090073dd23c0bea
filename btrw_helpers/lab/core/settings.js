// What defines an experiment: its limits, its link, and the name of its file.

import { treeOf } from "./grammar.js";
import { Mistake, plainSigns, tokensOf } from "./tokens.js";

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
export const usesGamma = (rule) => /\bgamma\b|γ/.test(rule);

/**
 * A number as people write it: 1,000 or 1 000, 1e3, 10^3 or 2×10³. Otherwise NaN.
 * @param {string} typed @param {boolean} whole if not, a comma is a decimal point
 */
function numberOf(typed, whole) {
  let text = plainSigns(typed).replace(/[\s\p{Cf}_'’]/gu, "");
  if (!whole) text = text.replace(",", ".");
  else if (/^[1-9]\d{0,2}((,\d{2,3})*,\d{3}|(\.\d{3}){2,})$/.test(text)) {
    text = text.replace(/[,.]/g, "");
  }
  text = text.replace(/^10(\*\*|\^)/, "1e").replace(/[x×*·]10(\*\*|\^)/, "e");
  return /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) ? +text : NaN;
}

/** Check what was typed. @param {Fields} fields @returns {Settings} */
export function settingsOf(fields) {
  /** @param {keyof Fields} name @param {number} low @param {number} high */
  function number(name, low, high, whole = true) {
    const text = fields[name].trim(),
      value = numberOf(text, whole);
    if (whole && /^[1-9]\d{0,2}\.\d{3}$/.test(text)) {
      const meant = text.replace(".", "");
      throw new Mistake(`“${name}” could mean ${value} or ${grouped(+meant)}. Leave out the point.`);
    }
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

/** In a link, and in the columns of a file, this marks what belongs to the pinned run. */
export const PINNED = "pinned_";

/**
 * As an address has them, after its ? or its #.
 * @param {Settings | Fields} settings @param {Settings} [pinned]
 */
export function linkOf(settings, pinned) {
  // Brackets too, or the link could not be pasted into Markdown.
  const escape = (/** @type {string} */ sign) =>
    `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  const pairs = (/** @type {Settings | Fields} */ one, prefix = "") =>
    Object.entries(one)
      .filter(([name]) => name !== "gamma" || usesGamma(one.rule))
      .map(([name, value]) => `${prefix}${name}=${encodeURIComponent(value).replace(/[()*]/g, escape)}`);
  return [...pairs(settings), ...(pinned ? pairs(pinned, PINNED) : [])].join("&");
}

/**
 * The fields that a link sets, or nothing if it sets none.
 * @param {string} link @param {string} prefix PINNED, for those of the pinned run
 */
export function fieldsOf(link, prefix = "") {
  const given = new URLSearchParams(link);
  const names = Object.keys(DEFAULTS).filter((name) => given.has(prefix + name));
  if (!names.length) return undefined;
  const fields = { ...DEFAULTS };
  for (const name of names) Object.assign(fields, { [name]: given.getAll(prefix + name).at(-1) });
  // In an address + stands for a space, but whoever types one by hand means a plus.
  const literal = new URLSearchParams(link.replaceAll("+", "%2B")).get(`${prefix}rule`) ?? fields.rule;
  return !readable(fields.rule) && readable(literal) ? { ...fields, rule: literal } : fields;
}

/** @param {string} rule */
function readable(rule) {
  try {
    return Boolean(treeOf(rule));
  } catch {
    return false;
  }
}

/**
 * A name that says what was run, and that any system allows.
 * @param {Settings} settings @param {Settings} [pinned]
 */
export function fileNameOf(settings, pinned) {
  if (!pinned) return `${nameOf(settings, 120)}.csv`;
  return `${nameOf(settings, 50)}_${PINNED}${nameOf(pinned, 50)}.csv`;
}

/** @param {Settings} settings @param {number} room the most characters that the rule may take */
function nameOf({ rule, gamma, walkers, t, seed }, room) {
  /** @type {Record<string, string>} */
  const words = { "**": "^", "*": " times ", "/": " over ", "//": " div ", "%": " mod " };
  Object.assign(words, { "<": " lt ", "<=": " le ", ">": " gt ", ">=": " ge " });
  const formula = tokensOf(rule)
    .map(({ text }) => words[text] ?? text.replace(/^(if|else|and|or|not)$/, " $1 "))
    .join("")
    .slice(0, room);
  const nerve = usesGamma(rule) ? ` gamma=${gamma}` : "";
  return `p=${formula}${nerve} walkers=${walkers} t=${t} seed=${seed}`.replace(/ +/g, "_");
}
