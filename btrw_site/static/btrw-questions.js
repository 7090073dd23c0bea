// A question takes the reader's answer, replies, and has the book remember how it went.
// live/questions.py has checked each question, and btrw-answers.js reads what she types.
"use strict";

/**
 * @typedef {object} Go How her attempt at a quick check, or at one version of a problem, stands.
 * @property {boolean} right Every part has been answered rightly.
 * @property {boolean} missed She gave a wrong answer on the way, or looked at the solution.
 *
 * @typedef {object} Questions
 * @property {(element: Element, id: string) => Go} ask Put answer boxes in the element, and keep
 *   the result under this id. What is returned changes as she answers.
 * @property {<T extends keyof HTMLElementTagNameMap>(tag: T, properties?: Partial<HTMLElementTagNameMap[T]>,
 *   ...children: (Node | string)[]) => HTMLElementTagNameMap[T]} make A new element.
 */

{
  const { btrwMemory: memory, btrwAnswers: answers } =
    /** @type {{ btrwMemory: import("./btrw-memory.js").Memory, btrwAnswers: import("./btrw-answers.js").Answers }} */ (
      /** @type {unknown} */ (window)
    );

  /** @type {Questions["make"]} */
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  const UNREAD =
    "Type a number, such as 12, 0.75, 3/4, 2^5 or ln(2), with no unit but the one asked for. " +
    "After a division, use brackets: 1/(2π) or (1/2)π.";
  const ROUGH = "That is too rough to tell. Give more figures.";

  const itemsOf = (text = "") =>
    text
      .split("|")
      .map((item) => item.trim())
      .filter(Boolean);

  const valueOf = (/** @type {string} */ text) => answers.read(text)?.value ?? NaN;

  /** The words that lead up to a fold, without their formulas. @param {Element} fold */
  const questionOf = (fold) => {
    const siblings = [...(fold.parentElement?.children ?? [])];
    const before = siblings.slice(0, siblings.indexOf(fold)).filter((one) => !one.matches("details, form"));
    const copy = make("div", {}, ...before.map((one) => one.cloneNode(true)));
    for (const formula of copy.querySelectorAll(".math")) formula.remove();
    return [...copy.children].map((one) => one.textContent).join(" ");
  };

  /** A worked solution as far as its first mark, unless that is all of it. @param {Element} fold */
  const firstStep = (fold) => {
    const marks = [...fold.querySelectorAll("strong")].filter((one) => /^\[\d+\]$/.test(one.textContent));
    if (marks.length < 2) return undefined;
    const range = new Range();
    range.setStartAfter(fold.children[0]);
    range.setEndBefore(marks[0]);
    const step = range.cloneContents();
    for (const named of step.querySelectorAll("[id]")) named.removeAttribute("id");
    return make("details", { className: "btrw-fold" }, make("summary", {}, "The first step"), step);
  };

  /** The line of an answer that names its refresher, if it has one. @param {Element} fold */
  const refresher = (fold) => {
    const line = [...fold.querySelectorAll("p")].find((one) => one.textContent.startsWith("Refresher:"));
    return line ? [" ", ...line.cloneNode(true).childNodes] : [];
  };

  /**
   * Put a box, or a button for each choice, before a fold.
   * @param {HTMLDetailsElement} fold @param {(right: boolean) => void} answered
   */
  const addForm = (fold, answered) => {
    const { answer = "", choices, within = "0" } = fold.dataset;
    const hints = itemsOf(fold.dataset.hints).map((hint) => hint.split(/\s*: (.*)/s));
    const known = [answer.trim(), ...hints.map(([guess]) => guess)];
    const reply = make("p", { role: "status" });
    const input = make("input", {
      type: "text",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: false,
      ariaLabel: "Your answer",
      placeholder: "a number or a fraction",
    });
    const buttons = itemsOf(choices ?? "Check").map((text) => make("button", {}, text));
    const form = make("form", { className: "btrw-question" }, ...(choices ? [] : [input]), ...buttons, reply);

    /** @param {string} verdict @param {...(Node | string)} words */
    const say = (verdict, ...words) => {
      form.dataset.verdict = verdict;
      reply.replaceChildren(...words);
    };

    /** Reply to the answer at this place among the known ones. @param {number} index */
    const mark = (index) => {
      if (index === 0) {
        say("right", "Right.");
        form.querySelector("details")?.remove();
        fold.open = true;
      } else if (index > 0) {
        say("wrong", `Not quite. ${hints[index - 1][1]}`, ...refresher(fold));
      } else {
        const step = form.querySelector("details") ?? firstStep(fold);
        const advice = step ? "look at the first step" : "open the answer";
        say("wrong", `Not quite. Try again, or ${advice}.`, ...refresher(fold));
        if (step) form.append(step);
      }
      answered(index === 0);
    };

    const markNumber = () => {
      const reading = answers.read(input.value, questionOf(fold));
      if (!reading) return say("unread", UNREAD);
      const index = answers.match(reading, known.map(valueOf), valueOf(within));
      if (index === "rough") say("rough", ROUGH);
      else mark(index);
      if (reading.note) reply.append(" ", make("span", { className: "btrw-reading" }, reading.note));
    };

    input.addEventListener("input", () => reply.replaceChildren());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!choices) return markNumber();
      for (const button of buttons) button.ariaPressed = `${button === event.submitter}`;
      mark(known.indexOf(event.submitter?.textContent ?? ""));
    });
    fold.before(form);
  };

  /**
   * An answer in words cannot be marked here, so she marks it herself.
   * @param {HTMLDetailsElement} fold @param {(right: boolean) => void} answered
   */
  const addOwnVerdict = (fold, answered) => {
    const buttons = ["I had that", "I missed it"].map((text) => make("button", {}, text));
    const form = make("form", { className: "btrw-question" }, ...buttons);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      for (const button of buttons) button.ariaPressed = `${button === event.submitter}`;
      answered(event.submitter === buttons[0]);
    });
    fold.append(form);
  };

  /** @type {Questions["ask"]} */
  const ask = (element, id) => {
    const folds = [...element.querySelectorAll("details")];
    const marked = folds.filter((fold) => fold.dataset.answer);
    // Where some parts can be marked, those decide.
    const waiting = new Set(marked.length ? marked : folds);
    const go = { right: false, missed: false };
    const warning = make("p", { className: "btrw-reading" }, "This browser will not keep your progress.");
    for (const fold of waiting) {
      /** @param {boolean} right */
      const answered = (right) => {
        // To try a wrong answer once she has the right one is only curiosity.
        if (!waiting.has(fold)) return;
        if (right) waiting.delete(fold);
        else go.missed = true;
        go.right = waiting.size === 0;
        if ((go.right || go.missed) && !memory.mark(id, go.right, go.missed)) fold.before(warning);
      };
      if (marked.length) {
        addForm(fold, answered);
        fold.children[0].addEventListener("click", () => {
          // To give up on a problem, or in a review, is a miss. To read on in a chapter is not,
          // unless she then types the answer that she has seen.
          if (element.matches(".btrw-version")) answered(false);
          else go.missed ||= waiting.has(fold);
        });
      } else addOwnVerdict(fold, answered);
    }
    return go;
  };

  /** Tick the title of each quick check, task and problem that she has got right. */
  const showTicks = () => {
    for (const item of document.querySelectorAll(".btrw-check, .btrw-task, .btrw-problem")) {
      // A heading has its own anchor, so a problem's id is on a span just before it.
      const { id } = item.querySelector(":scope > span[id]:has(+ h3)") ?? item;
      const title = item.querySelector(".admonition-title, h3");
      title?.querySelector(".btrw-tick")?.remove();
      if (id && memory.isRight(id)) {
        const tick = make("span", { className: "btrw-tick", role: "img", ariaLabel: "done", title: "Done" });
        title?.insertBefore(tick, title.querySelector(".headerlink"));
      }
    }
  };

  Object.assign(window, { btrwQuestions: { ask, make } });
  for (const check of document.querySelectorAll(".btrw-check[id]")) ask(check, check.id);
  // An author may also put an answer box elsewhere, as in an exercise. That is not remembered.
  for (const fold of document.querySelectorAll("details")) {
    if (fold.dataset.answer && !fold.closest(".btrw-check[id]")) addForm(fold, () => {});
  }
  showTicks();
  addEventListener("btrw-memory", showTicks);
}
