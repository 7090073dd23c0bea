// Read a number as a reader has typed it, and say which of a question's answers it is.
// Her text is parsed here, and never run.
"use strict";

/**
 * @typedef {object} Reading
 * @property {number} value
 * @property {number} place The last decimal place that she gave, if she may have rounded: 0.01
 *   for 0.33, and 10 for 130. Otherwise 0.
 * @property {string} note How it was read, unless that is plain.
 *
 * @typedef {object} Answers
 * @property {(typed: string, question?: string) => Reading | undefined} read The question's words
 *   say which unit may follow the number.
 * @property {(reading: Reading, known: number[], within: number) => number | "rough"} match
 *   Which of the known answers it is, the right one being the first: -1 for none.
 */

{
  /** @type {Record<string, (x: number) => number>} */
  const FUNCTIONS = {
    ...{ sqrt: Math.sqrt, cbrt: Math.cbrt, abs: Math.abs, exp: Math.exp },
    ...{ ln: Math.log, log: Math.log, logtwo: Math.log2, logten: Math.log10 },
    ...{ sin: Math.sin, cos: Math.cos, tan: Math.tan },
    ...{ sinh: Math.sinh, cosh: Math.cosh, tanh: Math.tanh, sech: (x) => 1 / Math.cosh(x) },
    ...{ asin: Math.asin, acos: Math.acos, atan: Math.atan },
    ...{ asinh: Math.asinh, acosh: Math.acosh, atanh: Math.atanh },
  };
  /** @type {Record<string, number>} */
  const CONSTANTS = { pi: Math.PI, e: Math.E };
  /** @type {Record<string, string>} */
  const LARGE = { thousand: "*10^3", million: "*10^6", billion: "*10^9", trillion: "*10^12" };
  /** The ways to write each unit that has a short form. */
  const UNITS = [
    "ms|msecs?|milliseconds?",
    "s|secs?|seconds?",
    "mins?|minutes?",
    "h|hrs?|hours?",
    "d|days?",
    "nm\\^?\\(?2\\)?|sq\\.? nm|square nanomet(?:re|er)s?",
    "nm|nanomet(?:re|er)s?",
    "m|met(?:re|er)s?",
    "km|kilomet(?:re|er)s?",
    "p|pence",
  ];

  // The longest names first, so that "cosh" is not taken for "cos".
  const NAME = [...Object.keys(FUNCTIONS), ...Object.keys(CONSTANTS), "frac"]
    .sort((a, b) => b.length - a.length)
    .join("|");
  const TOKEN = new RegExp(`(?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?|${NAME}|\\S`, "g");
  // A run of letters may be names and times signs, as in "2xpi". Any other run is a word.
  const NAMES = new RegExp(`^(?:x?(?:${NAME}))*x?$`);

  /** What a calculator would make of the text, or NaN. @param {string} text */
  const calculate = (text) => {
    const tokens = [...(text.match(TOKEN) ?? [])];
    const take = (/** @type {string} */ token) => tokens[0] === token && !!tokens.shift();
    /** @param {(x: number) => number} apply */
    const call = (apply) => {
      const power = take("^") ? factor() : 1; // As in cosh^2(1).
      return apply(tokens[0] === "(" ? atom() : factor()) ** power;
    };
    /** @returns {number} */
    const atom = () => {
      const token = tokens.shift() ?? "?";
      if (token in FUNCTIONS) return call(FUNCTIONS[token]);
      if (token === "frac") return atom() / atom();
      if (token !== "(") return CONSTANTS[token] ?? +token;
      const inside = sum();
      return take(")") ? inside : NaN;
    };
    /** @returns {number} */
    const factor = () => {
      if (take("-")) return -factor();
      if (take("+")) return factor();
      const base = atom();
      const value = take("!") ? factorial(base) : base;
      return take("^") ? value ** factor() : take("%") ? value / 100 : value;
    };
    const product = () => {
      // 2π is a product. 1/2π could mean two things, so it is not read.
      for (let value = factor(), divided = false; ; ) {
        const implied = !divided && /^[a-z(]/.test(tokens[0] ?? "");
        divided = take("/");
        if (divided) value /= factor();
        else if (implied || take("*")) value *= factor();
        else return value;
      }
    };
    const sum = () => {
      let value = product();
      while (tokens[0] === "+" || tokens[0] === "-") value += product();
      return value;
    };
    const value = sum();
    return tokens.length ? NaN : value;
  };

  /** @param {number} n @returns {number} */
  const factorial = (n) => (n === 0 ? 1 : n >= 1 && n <= 170 ? n * factorial(n - 1) : NaN);

  /** One spelling for each sign and function, with nothing before the number. @param {string} typed */
  const respelt = (typed) =>
    typed
      .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^($&)")
      .replace(/[₀-₉]+/g, "_$& ")
      .replace(/[¼-¾⅐-⅞]/g, " $&")
      .normalize("NFKC")
      .toLowerCase()
      .replace(/(?:(\d+)\s+)?(\d+)⁄(\d+)/g, (_, whole = "0", top, bottom) => `(${whole}+${top}/${bottom})`)
      .replace(/\\[dt]frac/g, "\\frac")
      .replace(/\\frac(\d)(\d)/g, "\\frac{$1}{$2}")
      .replace(/(\d+) ?\\frac\{(\d+)\}\{(\d+)\}/g, "$1 $2/$3") // A mixed number.
      .replace(/\\times|\\cdot|∗/g, "×")
      .replace(/\\,|\\left|\\right|[\\$£€]|\b(?:np|numpy|math)\./g, "")
      .replace(/^.*[=≈≃≥≤⩾⩽~]|^\s*(?:about|roughly|approx(?:imately|\.)?|at least|at most)/, "")
      .replace(/[−–—‐]/g, "-")
      .replace(/[∕÷]/g, "/")
      .replace(/[⋅∙•]/g, "·")
      .replace(/[{[]/g, "(")
      .replace(/[}\]]/g, ")")
      .replaceAll("**", "^")
      .replaceAll("’", "'")
      .replaceAll("√", "sqrt")
      .replaceAll("∛", "cbrt")
      .replaceAll("π", "pi")
      .replace(/\s+/g, " ")
      .replace(/,? \(?(?:to )?\d ?(?:s\.? ?f|d\.? ?p|sig[a-z.]* fig[a-z]*|decimal places?)\.?\)?/, "") // (3 s.f.)
      .replace(/(?<=\d) and (?=\d+ ?\/)/, " ")
      .replace(/ ?per ?cent/, "%")
      .replace(/(?<=\d) ?(thousand|million|billion|trillion)/, (_, word) => LARGE[word])
      .replace(/arc?(?=sin|cos|tan)/g, "a")
      .replace(/((?:sin|cos|tan)h?)\^(?:-1|\(-1\))/g, "a$1")
      .replace(/log_?(2|10)(?= ?\(| \d)/g, (_, base) => (base === "2" ? "logtwo" : "logten"))
      .replace(/(?<=\d)\.{2,}|(?<=\d) \.{2,}|\.\s*$/g, "") // As in 0.333..., or a full stop.
      .trim();

  /** May this follow the number? @param {string} unit @param {string} question */
  const isUnit = (unit, question) => {
    const asked = UNITS.find((one) => new RegExp(`\\bin (?:${one})[.,?]`).test(question));
    const known = UNITS.find((one) => new RegExp(`^(?:${one})$`).test(unit));
    if (known) return asked ? known === asked : new RegExp(`\\b(?:${known})\\b`).test(question);
    // Otherwise it names what is counted, in the question's own words.
    const singular = (/** @type {string} */ word) => word.replace(/s$/, "");
    const words = `${question} steps times fold`.match(/[a-z]{2,}/g)?.map(singular) ?? [];
    return unit.split(" ").every((word) => words.includes(singular(word)));
  };

  /** The text without its unit. One that does not fit stays. @param {string} text @param {string} question */
  const withoutUnit = (text, question) => {
    const word = [...text.matchAll(/[a-z]+/g)].find(([letters]) => !NAMES.test(letters));
    if (!word || !isUnit(text.slice(word.index), question)) return text;
    return text.slice(0, word.index).replace(/[ -]$/, "");
  };

  /**
   * Digits with their separators, as plain digits, if they follow this convention.
   * @param {string} numeral @param {"." | ","} point
   */
  const plainDigits = (numeral, point) => {
    const [whole, places, more] = numeral.split(point);
    const isWhole = /^(?:\d*|[1-9]\d{0,2}([,. '_])(?:\d\d,)*\d{3}(?:\1\d{3})*)$/.test(whole);
    const arePlaces = /^(?:\d*|(?:\d{3} )+\d{1,4})$/.test(places ?? "");
    if (!isWhole || !arePlaces || more !== undefined) return undefined;
    return whole.replace(/\D/g, "") + (places ? `.${places.replaceAll(" ", "")}` : "");
  };

  const NUMERAL = /[.,]?\d+(?:[., '_]\d+)*/g;
  // 16 2/3 is a mixed number, but 12 500/3 is not.
  const MIXED = /(?<![\d.,^/]|\d )(\d+) ([1-9]\d*) ?\/ ?(\d+)(?![\d.,])/g;
  // A raised dot is a decimal point after a nought, or in a lone number. Elsewhere it multiplies.
  const RAISED_POINT = /(?<![\d.,]0*)(0)·(?=\d)|^([-+]? ?\d[\d, ]*)·(?=[\d ]+(?:%|e.*|[*x×·] ?10\^.*)?$)/g;

  /** The text as `calculate` needs it. @param {string} text */
  const asFormula = (text) =>
    text
      .replace(/(?<=\d) ?[x×]$/, "") // As in 100x.
      .replace(/\d\.\d*\(\d+\)/, "?") // 0.1(6) may recur, or be a product, or have an error.
      .replace(RAISED_POINT, "$1$2.")
      .replace(MIXED, (all, whole, top, bottom) => (+top < +bottom ? `(${whole}+${top}/${bottom})` : all))
      .replace(NUMERAL, (numeral) => plainDigits(numeral, ".") ?? plainDigits(numeral, ",") ?? "?")
      .replace(/(?<!e)x|x(?!p)|[×·]/g, "*");

  /** @param {string} formula */
  const placeOf = (formula) => {
    const number = /^[-+]?(\d*)(?:\.(\d+))?(?:(?:e|\*10\^)\(?([-+]?\d+)\)?)?(%?)$/;
    const found = number.exec(formula.replaceAll(" ", ""));
    if (!found) return 0;
    const [, whole, places = "", exponent = "0", percent] = found;
    const figures = places ? whole + places : whole.replace(/0+$/, "");
    // One figure is a guess. Two or more may be the answer, rounded.
    if (+figures < 10) return 0;
    return 10 ** (+exponent + whole.length - figures.length - 2 * percent.length);
  };

  /** @param {string} text with no unit @param {number} value */
  const noteOn = (text, value) => {
    if (/^[-+]?\d*\.?\d+$/.test(text)) return "";
    const options = { maximumSignificantDigits: Number.isInteger(value) ? 15 : 6 };
    const isModest = value === 0 || (Math.abs(value) >= 1e-6 && Math.abs(value) < 1e15);
    const shown = isModest ? value.toLocaleString("en", options) : value.toExponential(5);
    const note = `Read as ${shown.replaceAll(",", "\u202f").replace(/^-/, "−")}`;
    const hasTwoReadings = (text.match(NUMERAL) ?? []).some((one) => /^[1-9]\d{0,2},\d{3}$/.test(one));
    if (hasTwoReadings) return `${note}: the comma marks thousands. For a decimal, use a point.`;
    return /log(?!t)/.test(text) ? `${note}, with log to base e.` : `${note}.`;
  };

  /** @type {Answers["read"]} */
  const read = (typed, question = "") => {
    if (typed.length > 200) return undefined;
    const text = withoutUnit(respelt(typed), question.toLowerCase().replace(/\s+/g, " "));
    const formula = asFormula(text);
    const value = calculate(formula);
    if (!Number.isFinite(value)) return undefined;
    return { value, place: placeOf(formula), note: noteOn(text, value) };
  };

  /** @type {Answers["match"]} */
  const match = ({ value, place }, known, within) => {
    const near = (/** @type {number} */ share) =>
      known.findIndex((target) => Math.abs(value - target) <= share * Math.abs(target));
    if (near(1e-12) >= 0) return near(1e-12);
    // Is it each known answer, rounded or cut short?
    const rounds = known.map((target) => {
      const short = (Math.abs(target) - Math.abs(value)) / place;
      return value * target > 0 && short > -0.500001 && short < 0.999999;
    });
    const close = near(within + 1e-9);
    if (!rounds[0]) return close >= 0 ? close : rounds.indexOf(true);
    if (rounds.includes(true, 1)) return "rough";
    // With no tolerance stated, 0.33 will do for 1/3. But 110 will not do for 113.
    return close === 0 || (!within && place < 1) ? 0 : "rough";
  };

  Object.assign(window, { btrwAnswers: { read, match } });
}
