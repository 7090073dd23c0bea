// The page "Your progress": how each chapter stands, and saving, loading and clearing.
// revising/items.py has listed each chapter's quick checks, tasks and problems there as links.
"use strict";

/**
 * @typedef {object} Item A quick check, a task or a problem.
 * @property {string} id Its full id in the memory.
 * @property {HTMLAnchorElement} link
 *
 * @typedef {object} Chapter
 * @property {string} page As in _toc.yml.
 * @property {string} title
 * @property {Item[]} items In the order of the text.
 */

{
  const { btrwMemory: memory, btrwQuestions } =
    /** @type {{ btrwMemory: import("./btrw-memory.js").Memory, btrwQuestions: import("./btrw-questions.js").Questions }} */ (
      /** @type {unknown} */ (window)
    );
  const { make } = btrwQuestions;
  // A saved file is a few kilobytes, and no browser would store this much.
  const LARGEST_FILE = 2e7;

  const counted = (/** @type {number} */ count, /** @type {string} */ thing) =>
    `${count} ${thing}${count === 1 ? "" : "s"}`;

  /** @param {Item} item */
  const linkTo = ({ link }) => make("a", { href: link.href }, link.textContent);

  /** @param {Item} item */
  const stateOf = ({ id }) => {
    const mark = memory.markOf(id);
    if (!mark) return "untried";
    if (!mark.right) return "wrong";
    return mark.missed ? "shaky" : "done";
  };
  const WORDS = { untried: "", wrong: "not right yet", shaky: "done, but not at the first try", done: "done" };

  const cards = [...document.querySelectorAll(".btrw-standing")].map((card) => {
    const heading = /** @type {HTMLAnchorElement} */ (card.querySelector("a"));
    const links = /** @type {HTMLAnchorElement[]} */ ([...card.querySelectorAll("li a")]);
    const items = links.map((link) => ({ id: memory.idAt(link.href), link }));
    for (const link of links) link.after(" ", make("small"));
    const summary = make("div");
    card.querySelector("details")?.before(summary);
    return { page: items[0].id.split("#")[0], title: heading.textContent, items, summary };
  });

  /** What she has not tried, after the last thing that she has; or else from the start. @param {Item[]} items */
  const nextAmong = (items) => {
    const times = items.map(({ id }) => memory.markOf(id)?.at ?? 0);
    const latest = times.indexOf(Math.max(...times));
    return [...items.slice(latest), ...items].find((item) => stateOf(item) === "untried");
  };

  /** @param {Item[]} items */
  const countDone = (items) => items.filter(({ id }) => memory.isRight(id)).length;

  /** @param {(typeof cards)[number]} card */
  const showChapter = ({ title, items, summary }) => {
    const done = countDone(items);
    const bar = make("progress", { max: items.length, value: done, ariaLabel: title });
    summary.replaceChildren(make("p", { className: "btrw-count" }, bar, `${done} of ${items.length} done`));
    const missed = items.filter(({ id }) => memory.markOf(id)?.missed);
    if (missed.length) {
      const lines = missed.map((item) => make("li", {}, linkTo(item), " ", make("small", {}, WORDS[stateOf(item)])));
      summary.append(make("p", {}, "To try again:"), make("ul", {}, ...lines));
    }
    const next = nextAmong(items);
    const hasBegun = items.some((item) => stateOf(item) !== "untried");
    if (next && hasBegun) summary.append(make("p", {}, "Next: ", linkTo(next)));
    for (const item of items) {
      item.link.closest("li")?.setAttribute("data-state", stateOf(item));
      item.link.nextElementSibling?.replaceChildren(WORDS[stateOf(item)]);
    }
  };

  const overall = make("p", { className: "btrw-overall" });
  document.querySelector(".btrw-standing")?.before(overall);

  const showAll = () => {
    cards.forEach(showChapter);
    const items = cards.flatMap((card) => card.items);
    const next = nextAmong(items) ?? items.find(({ id }) => memory.markOf(id)?.missed);
    overall.replaceChildren(`You have done ${countDone(items)} of ${items.length}.`);
    if (next) overall.append(" Go on here: ", linkTo(next));
    if (!memory.canKeep()) {
      const words = "This browser's storage is blocked or full, so it will not keep anything new.";
      overall.prepend(make("strong", {}, words), " ");
    }
  };

  /** The buttons that save, load and clear. */
  const keeping = () => {
    const status = make("p", { role: "status" });
    const say = (/** @type {string} */ words) => status.replaceChildren(words);
    /** @param {string} text @param {() => void} onclick */
    const button = (text, onclick) => make("button", { type: "button", onclick }, text);

    const save = () => {
      const href = URL.createObjectURL(new Blob([memory.toFile()], { type: "application/json" }));
      const download = `btrw-progress-${new Date().toLocaleDateString("sv")}.json`; // As 2026-12-25.
      make("a", { href, download }).click();
      say(`Look for ${download} among your downloads.`);
    };

    const chooser = make("input", { type: "file", accept: ".json,application/json", hidden: true });
    chooser.addEventListener("change", async () => {
      const file = chooser.files?.[0];
      if (!file) return;
      try {
        const text = file.size > LARGEST_FILE ? "" : await file.text();
        const { marked, edits, kept } = memory.addFile(text);
        const here = cards.flatMap((card) => card.items).filter(({ id }) => marked.includes(id)).length;
        say(`Loaded ${counted(here, "answer")} and ${counted(edits, "edited cell")}.`);
        if (here < marked.length) status.append(` This edition has no question for ${marked.length - here} more.`);
        if (!kept) status.append(" But this browser would not store them all, so keep the file.");
      } catch (error) {
        say(`${/** @type {Error} */ (error).message} Nothing has changed.`);
      }
      chooser.value = ""; // So that the same file can be chosen again.
    });

    const clear = () => {
      if (!confirm("Forget all your progress in this book, and your edits to its code?")) return;
      memory.clear();
      say("Cleared.");
    };

    const buttons = [button("Save to a file", save), button("Load a file", () => chooser.click()), button("Clear", clear)];
    return make("div", { className: "btrw-question" }, ...buttons, chooser, status);
  };

  Object.assign(window, { btrwChapters: cards });
  document.getElementById("save-load-or-clear")?.append(keeping());
  showAll();
  addEventListener("btrw-memory", showAll);
}
