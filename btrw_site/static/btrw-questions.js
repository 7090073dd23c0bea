// A quick check takes the reader's answer, and replies. questions.py has checked it.
"use strict";

{
  /** @typedef {{ value: number, unit: number }} Reading unit: of the last place, if rounded */

  const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|sqrt|exp|ln|pi|\S/g;
  /** @type {Map<string, (x: number) => number>} */
  const FUNCTIONS = new Map([
    ["sqrt", Math.sqrt],
    ["exp", Math.exp],
    ["ln", Math.log],
  ]);

  /** What a calculator would make of the text, or NaN. @param {string} text */
  const calculate = (text) => {
    const tokens = [...(text.match(TOKEN) ?? [])];
    const take = (/** @type {string} */ token) => tokens[0] === token && !!tokens.shift();
    /** @returns {number} */
    const atom = () => {
      const token = tokens.shift() ?? "?";
      const apply = FUNCTIONS.get(token);
      if (apply) return apply(atom());
      if (token !== "(") return token === "e" ? Math.E : token === "pi" ? Math.PI : +token;
      const inside = sum();
      return take(")") ? inside : NaN;
    };
    /** @returns {number} */
    const factor = () => {
      if (take("-")) return -factor();
      if (take("+")) return factor();
      const base = atom();
      return take("^") ? base ** factor() : take("%") ? base / 100 : base;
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

  /** The last place of 0.33, 33% or 2.1e3, which may be rounded. @param {string} text */
  const unitOf = (text) => {
    const found = /^[-+]?(\d*)(?:\.(\d*))?(?:(?:e|\*10\^)\(?([-+]?\d+)\)?)?(%?)$/.exec(text);
    if (!found) return 0;
    const [, whole, places = "", exponent = "0", percent] = found;
    const power = +exponent - places.length - 2 * percent.length;
    // One figure is a guess. Two or more may be the answer, rounded.
    return +(whole + places) >= 10 && (power < 0 || places !== "") ? 10 ** power : 0;
  };

  /** What some text may mean: 1,999 has two readings. @param {string} typed @returns {Reading[]} */
  const readingsOf = (typed) => {
    const text = typed
      .slice(0, 200)
      .replace(/^.*[=≈≃]/, "")
      .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^($&)")
      .replace(/(?:(\d+)\s*)?([¼-¾⅐-⅞])/g, (_, whole = "0", part) => `(${whole}+${part})`)
      .normalize("NFKC")
      .toLowerCase()
      .replace(/(\d)\s+(?=\d{3}(?!\d))/g, "$1")
      .replace(/\s+(?!\s*\d)|(?<![\d\s])\s+/g, "")
      .replace(/[−–]/g, "-")
      .replace(/[⁄∕÷]/g, "/")
      .replaceAll("**", "^")
      .replace(/(?<!e)x|[×·⋅]/g, "*")
      .replaceAll("√", "sqrt")
      .replaceAll("π", "pi")
      .replaceAll("{", "(")
      .replaceAll("}", ")");
    const thousands = text.replace(/(?<=[1-9]\d*),(?=\d{3}(?!\d))/g, "");
    return [text.replaceAll(",", "."), thousands]
      .map((one) => ({ value: calculate(one), unit: unitOf(one) }))
      .filter(({ value }) => Number.isFinite(value));
  };

  /** @param {Reading} reading @param {number} target @param {number} within */
  const isNear = ({ value }, target, within) =>
    Math.abs(value - target) <= within * Math.abs(target);

  /** Is it the target, rounded or cut short? @param {Reading} reading @param {number} target */
  const isRounded = ({ value, unit }, target) => {
    const short = (Math.abs(target) - Math.abs(value)) / unit;
    return value * target > 0 && short > -0.500001 && short < 0.999999;
  };

  /**
   * Which of the known answers was typed, the right one being the first: -1 for none.
   * A rounded answer is right only if no tolerance is stated and it fits no wrong one.
   * @param {string} typed @param {string[]} known @param {number} within
   * @returns {number | "unread" | "rough"}
   */
  const match = (typed, known, within) => {
    const readings = readingsOf(typed),
      targets = known.map((text) => readingsOf(text)[0].value);
    if (!readings.length) return "unread";
    /** @param {(reading: Reading, target: number) => boolean} fits */
    const all = (fits) =>
      targets.flatMap((target, index) => (readings.some((one) => fits(one, target)) ? index : []));
    const [exact] = all((one, target) => isNear(one, target, 1e-9)),
      near = all((one, target) => isNear(one, target, within + 1e-9)),
      rounded = all(isRounded);
    if (exact !== undefined) return exact;
    if (rounded[0] === 0 && rounded.length > 1) return "rough";
    if (rounded[0] === 0 && near[0] !== 0) return within ? "rough" : 0;
    return near[0] ?? rounded[0] ?? -1;
  };

  const ADVICE = {
    unread: "Type a number, such as 12, 0.75, 3/4, 2^5 or e^-3.",
    rough: "That is too rough to tell. Give more figures.",
  };

  const itemsOf = (text = "") =>
    text
      .split("|")
      .map((item) => item.trim())
      .filter(Boolean);

  /** @param {HTMLDetailsElement} fold */
  const ask = (fold) => {
    const { answer = "", choices, within = "0" } = fold.dataset;
    const hints = itemsOf(fold.dataset.hints).map((hint) => hint.split(/\s*: (.*)/s));
    const known = [answer.trim(), ...hints.map(([guess]) => guess)];
    const form = Object.assign(document.createElement("form"), { className: "btrw-question" });
    const reply = Object.assign(document.createElement("p"), { role: "status" });
    const input = Object.assign(document.createElement("input"), {
      type: "text",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: false,
      ariaLabel: "Your answer",
      placeholder: "a number or a fraction",
    });
    const buttons = itemsOf(choices ?? "Check").map((textContent) =>
      Object.assign(document.createElement("button"), { textContent }),
    );
    form.append(...(choices ? [] : [input]), ...buttons, reply);
    input.addEventListener("input", () => reply.replaceChildren());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const choice = event.submitter?.textContent ?? "";
      const index = choices
        ? known.indexOf(choice)
        : match(input.value, known, readingsOf(within)[0].value);
      if (choices)
        for (const button of buttons) button.ariaPressed = `${button === event.submitter}`;
      form.dataset.verdict = typeof index === "string" ? index : index ? "wrong" : "right";
      reply.textContent =
        typeof index === "string"
          ? ADVICE[index]
          : index === 0
            ? "Right."
            : `Not quite. ${hints[index - 1]?.[1] ?? "Try again, or open the answer."}`;
      if (index === 0) fold.open = true;
    });
    fold.before(form);
  };

  /** @param {ParentNode} part */
  const askIn = (part) => {
    for (const fold of part.querySelectorAll("details")) if (fold.dataset.answer) ask(fold);
  };

  askIn(document);
  // Whatever adds questions to the page sends this event from the element that holds them.
  document.addEventListener("btrw-questions", ({ target }) => {
    if (target instanceof Element) askIn(target);
  });
}
