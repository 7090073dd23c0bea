// The marking page. A change is a draft in the browser until btrw grade has taken it in.
// marks/saved.py reads the file that is saved.
"use strict";

{
  /** A mark that is given in parts is written as their sum, "2+3+4", or "2++" while some are to come.
   * @typedef {[mark: string, comment: string]} Entry */
  /** What marks.csv held when this page was written, and for which answer.
   * @typedef {{student: string, key: string, answer: string, entry: Entry, token: string, drafts: string[]}} Filed */
  /** `replaces` is the token of the entry that the marker knew of; `count` numbers the saves.
   * @typedef {{id: string, count: number, saved: boolean, entry: Entry, answer: string, replaces: string}} Draft */
  /** @type {{folder: string, assignment: string, question: string, written: number, taken: Record<string, number>}} */
  const { folder, assignment, question, written, taken } = JSON.parse(document.querySelector("main")?.dataset.page ?? "");
  /** @param {string} id */
  const input = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
  /** @type {Map<string, string>} used if the browser will store nothing */
  const memory = new Map();
  let stores = true;

  /** Read what the browser keeps under a key, after storing a value there if one is given.
   * @param {string} key @param {unknown} [value] */
  const kept = (key, value) => {
    if (value !== undefined) memory.set(key, JSON.stringify(value));
    try {
      if (value !== undefined) localStorage.setItem(key, JSON.stringify(value));
      if (stores) return JSON.parse(localStorage.getItem(key) ?? "null");
    } catch {
      stores = false;
    }
    return JSON.parse(memory.get(key) ?? "null");
  };

  /** A mark as a plain number, or as it was typed if it is none. @param {string} typed */
  const plain = (typed) => {
    const text = typed.trim().replace(",", ".");
    return /^(\d+\.?\d*|\.\d+)$/.test(text) ? String(Number(text)) : typed.trim();
  };
  /** @param {Entry} a @param {Entry} b */
  const same = (a, b) => a[0] === b[0] && a[1] === b[1];
  /** As is_same in state/answers.py. @param {string} a @param {string} b */
  const sameAnswer = (a, b) => a.split(":").some((half, i) => half && half === b.split(":")[i]);
  /** @param {Entry} entry */
  const quote = (entry) => `“${entry.filter(Boolean).join(": ") || "no mark"}”`;
  /** @param {string} text */
  const oneLine = (text) => text.replace(/\s*\n\s*/g, " ");

  /** Whether a mark has some of its parts, but not all. @param {string} mark */
  const isPartial = (mark) => mark.includes("+") && mark.split("+").includes("");
  /** @param {string} mark */
  const sum = (mark) => {
    if (!mark.includes("+")) return mark;
    const total = mark.split("+").reduce((soFar, part) => soFar + Number(part), 0);
    return isPartial(mark) || Number.isNaN(total) ? "" : String(Number(total.toFixed(4)));
  };

  // Each page notes when it was written, so that a tab with an older one knows of it.
  const newest = `btrw newest ${JSON.stringify([folder, assignment, question])}`;
  const isOutdated = () => kept(newest) > written;
  if (!isOutdated()) kept(newest, written);

  class Answer {
    /** @param {HTMLElement} article */
    constructor(article) {
      this.article = article;
      const boxes = [...article.querySelectorAll("input")];
      this.parts = boxes.slice(0, -2);
      this.mark = boxes[boxes.length - 2];
      this.comment = boxes[boxes.length - 1];
      this.notice = /** @type {HTMLElement} */ (article.querySelector(".draft"));
      /** @type {Filed} */
      this.filed = JSON.parse(article.dataset.filed ?? "");
      this.key = `btrw marks ${JSON.stringify([folder, assignment, question, this.filed.key])}`;
    }

    /** @returns {Draft | null} the draft, whichever answer it is for, until it is taken in */
    get pending() {
      const draft = kept(this.key);
      return draft && draft.count > (taken[draft.id] ?? 0) ? draft : null;
    }

    get draft() {
      const draft = this.pending;
      return draft && sameAnswer(draft.answer, this.filed.answer) ? draft : null;
    }

    /** @param {Entry} entry */
    change(entry) {
      const old = this.draft;
      const count = old ? old.count + Number(old.saved) : 1;
      const id = old?.id ?? `d${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;
      const { answer, token: replaces } = this.filed;
      // A change that is undone is no change, unless a saved file already has it.
      const undone = count === 1 && same(entry, this.filed.entry);
      kept(this.key, undone ? null : { id, count, saved: false, entry, answer, replaces });
      this.warn();
    }

    /** The parts add up to the mark, unless the marker types over it. @param {EventTarget | null} box */
    typed(box) {
      if (box === this.mark) for (const part of this.parts) part.value = "";
      const parts = this.parts.map((part) => plain(part.value).replaceAll("+", " "));
      const inParts = parts.some(Boolean) ? parts.join("+") : "";
      if (this.parts.some((part) => part === box)) this.mark.value = sum(inParts);
      const [, filed] = this.filed.entry;
      const text = this.comment.value.trim();
      this.change([inParts || plain(this.mark.value), text === oneLine(filed) ? filed : text]);
    }

    /** The first box that still needs a mark, if any does. */
    get emptyBox() {
      return this.mark.value ? undefined : (this.parts.find((part) => !part.value) ?? this.mark);
    }

    /** @param {Entry} entry */
    choose(entry) {
      this.change(entry);
      this.show();
      refresh();
    }

    show() {
      const [mark, comment] = this.draft?.entry ?? this.filed.entry;
      const parts = mark.split("+");
      this.parts.forEach((box, i) => (box.value = parts.length === this.parts.length ? parts[i] : ""));
      [this.mark.value, this.comment.value] = [sum(mark), oneLine(comment)];
      this.warn();
    }

    /** Say what this browser holds that the boxes do not show, or that another marker disputes. */
    warn() {
      const { draft, pending, filed } = this;
      // An earlier btrw kept drafts by the page's address, which assignments may share.
      const old = kept(`btrw marks ${location.pathname} of ${filed.student}`);
      /** @param {string} label @param {Entry} entry */
      const offer = (label, entry) => {
        const button = Object.assign(document.createElement("button"), { type: "button", textContent: label });
        button.addEventListener("click", () => this.choose(entry));
        return button;
      };
      /** @type {(string | Node)[]} */
      let words = [];
      if (isOutdated()) {
        // What this page takes to be filed may have been replaced.
      } else if (draft && filed.token && draft.replaces !== filed.token && !filed.drafts.includes(draft.id)) {
        if (filed.entry[0] && sum(draft.entry[0]) !== sum(filed.entry[0])) {
          const text = `Since you marked this, ${quote(filed.entry)} has been filed.`;
          words = [text, offer("Keep mine", draft.entry), offer("Use that", filed.entry)];
        }
      } else if (pending && !draft) {
        words = [`You typed ${quote(pending.entry)} for an earlier answer.`, offer("Use it again", pending.entry)];
      } else if (old && !old.saved && !draft && !filed.token && old.entry.some(Boolean)) {
        /** @type {Entry} */
        const entry = [old.entry[0].replace("NaN", ""), old.entry[1]];
        const text = `${quote(entry)} was left unsaved on an older page at this address, perhaps of another assignment.`;
        words = [text, offer("Use it", entry)];
      }
      this.notice.replaceChildren(...words);
    }
  }

  const answers = [...document.querySelectorAll("article")].map((article) => new Answer(article));
  const boxes = answers.flatMap(({ parts, mark }) => [...parts, mark]);

  const refresh = () => {
    if (isOutdated()) {
      document.body.classList.add("outdated");
      input("status").textContent = "This page is out of date: reload it, or open the newer one. Nothing that you typed is lost.";
      input("save").disabled = true;
      return;
    }
    for (const box of boxes) {
      const [text, most] = [plain(box.value), Number(box.dataset.most)];
      const good = /^(\d+\.?\d*)?$/.test(text) && Number(text) <= most;
      box.setCustomValidity(good ? "" : `Give a number from 0 to ${most}.`);
    }
    const marked = answers.filter(({ mark, parts }) => mark.value.trim() && [mark, ...parts].every((box) => box.validity.valid)).length;
    const drafts = answers.flatMap(({ draft }) => draft ?? []);
    const whole = drafts.filter(({ entry }) => !isPartial(entry[0]));
    const [unsaved, saved] = [false, true].map((state) => whole.filter((d) => d.saved === state).length);
    const partial = drafts.length - whole.length;
    input("status").textContent =
      `${marked} of ${answers.length} marked, ${unsaved} not yet saved.` +
      (saved ? ` ${saved} saved, but not yet on this page from btrw grade.` : "") +
      (partial ? ` ${partial} with parts to come, which stay in this browser until they are complete.` : "") +
      (stores ? "" : " This browser keeps nothing, so save before you close the tab.");
    input("save").disabled = !unsaved && !saved;
  };

  const offerComments = () => {
    const used = new Set(answers.map(({ comment }) => comment.value).filter(Boolean));
    input("comments").replaceChildren(...[...used].map((text) => new Option(text)));
  };

  /** Go to the first unmarked answer after this place, or else to Save. @param {number} place */
  const moveOn = (place) => {
    const next = [...answers.slice(place), ...answers].find(({ emptyBox }) => emptyBox);
    (next?.emptyBox ?? input("save")).focus({ preventScroll: true });
    next?.article.scrollIntoView();
  };

  const restore = () => {
    for (const answer of answers) answer.show();
    refresh();
    offerComments();
  };

  answers.forEach((answer, place) => {
    const { article } = answer;
    article.addEventListener("input", (event) => {
      answer.typed(event.target);
      refresh();
    });
    article.addEventListener("change", offerComments);
    article.addEventListener("submit", (event) => {
      event.preventDefault();
      const at = answer.parts.findIndex((part) => part === document.activeElement);
      const part = at < 0 ? undefined : answer.parts.slice(at + 1).find(({ value }) => !value);
      if (part) part.focus();
      else moveOn(place + 1);
    });
    for (const button of article.querySelectorAll(".filed button")) {
      button.addEventListener("click", () => answer.choose(JSON.parse(button.getAttribute("value") ?? "")));
    }
  });

  input("save").addEventListener("click", () => {
    if (boxes.some((box) => !box.reportValidity())) return;
    const rows = [["assignment", "student", "question", "mark", "comment", "answer", "replaces", "edit"]];
    for (const { key, filed, draft } of answers) {
      if (!draft || isPartial(draft.entry[0])) continue;
      rows.push([assignment, filed.student, question, ...draft.entry, draft.answer, draft.replaces, `${draft.id}-${draft.count}`]);
      kept(key, { ...draft, saved: true });
    }
    // The apostrophe stops a spreadsheet from taking a name or a comment for a formula.
    /** @param {string} cell */
    const field = (cell) => `"${cell.replace(/^(?='*\s*[=+@-])/, "'").replaceAll('"', '""')}"`;
    const text = rows.map((row) => row.map(field).join(",")).join("\r\n");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    link.download = `marks-${assignment}-${question}-${new Date().toISOString().replace(/\D/g, "")}.csv`;
    link.click();
    refresh();
  });

  const blind = `btrw blind ${folder}`;
  input("blind").checked = kept(blind) === true;
  input("blind").addEventListener("change", () => kept(blind, input("blind").checked));
  addEventListener("storage", restore); // The page is open in another tab too.
  restore();
  moveOn(0);
}
