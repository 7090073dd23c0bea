// The review, on the page "Your progress": a mixed set of questions, one at a time, and a score.
"use strict";

{
  /**
   * @typedef {import("./btrw-progress.js").Chapter} Chapter
   * @typedef {import("./btrw-progress.js").Item & { chapter: Chapter }} Question
   * @typedef {import("./btrw-questions.js").Go} Go
   *
   * @typedef {object} Page
   * @property {import("./btrw-memory.js").Memory} btrwMemory
   * @property {import("./btrw-questions.js").Questions} btrwQuestions
   * @property {import("./btrw-practice.js").Practice} btrwPractice
   * @property {Chapter[]} btrwChapters
   * @property {Record<string, unknown>} [btrwVersions]
   */
  const page = /** @type {Page} */ (/** @type {unknown} */ (window));
  const { btrwMemory: memory, btrwPractice: practice } = page;
  const { make } = page.btrwQuestions;
  const folder = new URL("versions/", /** @type {HTMLScriptElement} */ (document.currentScript).src);
  const SIZES = [5, 10, 20];

  // A task needs its chapter's code, so it cannot be asked here.
  const chapters = page.btrwChapters.filter(({ items }) => items.some(({ id }) => !id.includes("#task-")));

  /** Fetch a chapter's questions. A script, unlike `fetch`, also loads from a folder. @param {Chapter} chapter */
  const load = (chapter) =>
    new Promise((onload, onerror) => {
      const src = new URL(`${encodeURIComponent(chapter.page.replace(/.*\//, ""))}.js`, folder).href;
      document.head.append(make("script", { src, onload, onerror }));
    });

  /** @template T @param {T[]} items */
  const shuffled = (items) =>
    items
      .map((item) => ({ item, place: Math.random() }))
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);

  /** One from each chapter in turn, each chapter's in the order given. @param {Question[]} questions */
  const mixed = (questions) => {
    const turn = (/** @type {Question} */ question) =>
      questions.filter(({ chapter }) => chapter === question.chapter).indexOf(question);
    return [...questions].sort((a, b) => turn(a) - turn(b));
  };

  /**
   * What she missed; then what she has not tried, problems first, since they stand alone; then
   * what she got right longest ago.
   * @param {Chapter[]} chosen @param {number} size
   */
  const choose = (chosen, size) => {
    const all = chosen.flatMap((chapter) => chapter.items.map((item) => ({ ...item, chapter })));
    const questions = shuffled(all.filter(({ id }) => page.btrwVersions?.[id]));
    const timeOf = (/** @type {Question} */ { id }) => memory.markOf(id)?.at ?? 0;
    const untried = questions.filter(({ id }) => !memory.markOf(id));
    const groups = [
      questions.filter(({ id }) => memory.markOf(id)?.missed),
      untried.filter(({ id }) => id.includes("#problem-")),
      untried.filter(({ id }) => !id.includes("#problem-")),
      questions.filter(({ id }) => memory.markOf(id)?.missed === false).sort((a, b) => timeOf(a) - timeOf(b)),
    ];
    return groups.flatMap(mixed).slice(0, size);
  };

  const panel = make("div", { className: "btrw-review" });
  const body = make("div", { className: "btrw-version" });

  /** @param {string} text @param {() => void} onclick */
  const button = (text, onclick) => make("button", { type: "button", onclick }, text);

  /** Fill the panel, and take the keyboard and the screen to its heading. @param {string} title @param {...Node} parts */
  const turnTo = (title, ...parts) => {
    const heading = make("h3", { tabIndex: -1 }, title);
    panel.replaceChildren(heading, ...parts);
    heading.focus({ preventScroll: true });
    panel.scrollIntoView({ behavior: "instant" });
  };

  /** A link that leaves the review standing. @param {Question} question @param {string} text */
  const linkTo = ({ link }, text) => make("a", { href: link.href, target: "_blank" }, text);

  /** @param {Question[]} set @param {Go[]} goes her attempts so far */
  const askNext = (set, goes) => {
    const question = set[goes.length];
    const version = practice.next(question.id);
    const link = linkTo(question, `${question.chapter.title} (in a new tab)`);
    const standsAlone = question.id.includes("#problem-");
    const source = make("p", { className: "btrw-reading" }, standsAlone ? "From " : "For its context, see ", link);
    const status = make("span", {}, practice.standing(question.id, version));
    const isLast = goes.length + 1 === set.length;
    const finish = button("Finish", () => showScore(set, goes));
    const buttons = isLast ? [finish] : [button("Next", () => askNext(set, goes)), finish];
    const row = make("div", { className: "btrw-another" }, ...buttons, status);
    goes.push(practice.show(body, question.id, version));
    turnTo(`Question ${goes.length} of ${set.length}`, source, body, row);
    practice.noteSeen(question.id, version);
    // Its links and pictures were written for its own page.
    for (const name of ["href", "src"]) {
      for (const element of body.querySelectorAll(`[${name}]`)) {
        element.setAttribute(name, new URL(element.getAttribute(name) ?? "", question.link.href).href);
      }
    }
    for (const link of body.querySelectorAll("a")) link.target = "_blank";
  };

  /** @param {Go} go */
  const outcome = ({ right, missed }) => {
    if (right) return missed ? "right, but not at the first try" : "right";
    return missed ? "missed" : "not finished";
  };

  /** @param {Question[]} set @param {Go[]} goes */
  const showScore = (set, goes) => {
    const score = goes.filter(({ right, missed }) => right && !missed).length;
    const lines = goes.map((go, index) =>
      make("li", {}, linkTo(set[index], set[index].link.textContent), " ", make("small", {}, outcome(go))),
    );
    const again = button("Another review", () => turnTo("Another review", chooser));
    turnTo(
      `You got ${score} of ${goes.length} right at the first try`,
      make("ol", {}, ...lines),
      make("div", { className: "btrw-another" }, again),
    );
  };

  /** The form on which she chooses the chapters and the length. */
  const makeChooser = () => {
    const begun = chapters.filter(({ items }) => items.some(({ id }) => memory.markOf(id)));
    const boxes = chapters.map((chapter) => make("input", { type: "checkbox", checked: begun.includes(chapter) }));
    const labels = chapters.map(({ title }, index) => make("label", {}, boxes[index], title));
    const size = make("select", {}, ...SIZES.map((count) => make("option", {}, `${count}`)));
    const status = make("p", { role: "status" });
    const all = button("All or none", () => {
      const wanted = boxes.some((box) => !box.checked);
      for (const box of boxes) box.checked = wanted;
    });
    const form = make(
      "form",
      {},
      make("fieldset", {}, make("legend", {}, "Chapters"), ...labels),
      make("div", { className: "btrw-question" }, all, make("label", {}, "Questions", size), make("button", {}, "Start"), status),
    );
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const chosen = chapters.filter((_, index) => boxes[index].checked);
      status.textContent = chosen.length ? "" : "Choose at least one chapter.";
      if (!chosen.length) return;
      const loaded = await Promise.all(chosen.map(load)).catch(() => undefined);
      const set = loaded ? choose(chosen, +size.value) : [];
      if (set.length) askNext(set, []);
      else status.textContent = "The questions did not load. Try again.";
    });
    return form;
  };

  const chooser = makeChooser();
  panel.append(chooser);
  document.getElementById("review")?.append(panel);
}
