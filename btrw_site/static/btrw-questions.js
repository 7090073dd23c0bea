// A quick check takes the reader's answer, and replies. questions.py has checked it.
"use strict";

{
  /** @typedef {{ value: number, unit: number }} Reading unit: of the last place, if rounded */

  /** 0.33, 33%, 2e3, 2×10^3 or 1/3. @param {string} text @returns {Reading | undefined} */
  const readPlain = (text) => {
    const [top, bottom, ...rest] = text.split("/");
    if (bottom !== undefined) {
      const value = (readPlain(top)?.value ?? NaN) / (readPlain(bottom)?.value ?? NaN);
      return Number.isFinite(value) && !rest.length ? { value, unit: 0 } : undefined;
    }
    const found = /^([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?(%?)$/.exec(text);
    if (!found || !(found[2] || found[3])) return undefined;
    const [, sign, whole, places = "", exponent = "0", percent] = found;
    const power = +exponent - places.length - 2 * percent.length;
    // One figure is a guess. Two or more may be the answer, rounded.
    const rounded = +(whole + places) >= 10 && (power < 0 || places !== "");
    return { value: +`${sign}${whole}${places}e${power}`, unit: rounded ? 10 ** power : 0 };
  };

  /** What some text may mean: 1,999 has two readings. @param {string} typed */
  const readingsOf = (typed) => {
    const text = typed
      .toLowerCase()
      .replace(/(\d)\s+(?=\d{3}(?!\d))/g, "$1")
      .replace(/\s+(?!\s*\d)|(?<![\d\s])\s+/g, "")
      .replace(/[−–]/g, "-")
      .replace(/(^|\/)10(?:\^|\*\*)/g, "$11e")
      .replace(/[x×*]10(?:\^|\*\*)/g, "e");
    const thousands = text.replace(/(?<=[1-9]\d*),(?=\d{3}(?!\d))/g, "");
    return [text.replaceAll(",", "."), thousands].flatMap((one) => readPlain(one) ?? []);
  };

  /** @param {Reading} reading @param {number} target @param {number} within */
  const isNear = ({ value }, target, within) =>
    Math.abs(value - target) <= within * Math.abs(target);

  /** Is it the target, rounded or cut short? @param {Reading} reading @param {number} target */
  const isRounded = ({ value, unit }, target) => {
    const short = (Math.abs(target) - Math.abs(value)) / unit;
    return value * target > 0 && short > -0.500001 && short < 0.999999;
  };

  /** Which of the known answers was typed: -1 for none, undefined for no number at all. */
  const match = (/** @type {string} */ typed, /** @type {string[]} */ known, within = 0) => {
    const readings = readingsOf(typed),
      targets = known.map((text) => readingsOf(text)[0].value);
    if (!readings.length) return undefined;
    /** @param {(reading: Reading, target: number) => boolean} fits */
    const find = (fits) => targets.findIndex((target) => readings.some((one) => fits(one, target)));
    const near = find((one, target) => isNear(one, target, within + 1e-9));
    return near >= 0 ? near : find(isRounded);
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
      form.dataset.verdict = index === undefined ? "unread" : index ? "wrong" : "right";
      reply.textContent =
        index === undefined
          ? "Type a number, such as 12, 0.75 or 3/4."
          : index === 0
            ? "Right."
            : `Not quite. ${hints[index - 1]?.[1] ?? "Try again, or open the answer."}`;
      if (index === 0) fold.open = true;
    });
    fold.before(form);
  };

  for (const fold of document.querySelectorAll("details")) if (fold.dataset.answer) ask(fold);
}
