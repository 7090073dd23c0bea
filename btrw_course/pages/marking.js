// The marking page. A change is a draft in the browser until btrw grade has taken it in.
// marks/saved.py reads the file that is saved.
"use strict";

{
  /** @typedef {[mark: string, comment: string]} Entry */
  /** What marks.csv held when this page was written, and for which answer.
   * @typedef {{student: string, key: string, answer: string, entry: Entry, token: string, draft: string}} Filed */
  /** `replaces` is the token of the entry that the marker knew of; `count` numbers the saves.
   * @typedef {{id: string, count: number, saved: boolean, entry: Entry, answer: string, replaces: string}} Draft */
  /** @type {{folder: string, assignment: string, question: string, most: number, taken: Record<string, number>}} */
  const { folder, assignment, question, most, taken } = JSON.parse(document.body.dataset.page ?? "");
  /** @param {string} id */
  const input = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
  /** @type {Map<string, string>} used if the browser will store nothing */
  const memory = new Map();
  let stores = true;

  /** @param {string} key @param {unknown} [value] */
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
  /** As is_same in marks/answers.py. @param {string} a @param {string} b */
  const sameAnswer = (a, b) => a.split(":").some((half, i) => half && half === b.split(":")[i]);
  /** @param {Entry} entry */
  const quote = (entry) => `“${entry.filter(Boolean).join(": ") || "no mark"}”`;
  /** @param {string} text */
  const oneLine = (text) => text.replace(/\s*\n\s*/g, " ");

  class Answer {
    /** @param {HTMLElement} article */
    constructor(article) {
      this.article = article;
      const boxes = article.querySelectorAll("input");
      this.mark = boxes[0];
      this.comment = boxes[1];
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

    typed() {
      const [, filed] = this.filed.entry;
      const text = this.comment.value.trim();
      this.change([plain(this.mark.value), text === oneLine(filed) ? filed : text]);
    }

    /** @param {Entry} entry */
    choose(entry) {
      this.change(entry);
      this.show();
      refresh();
    }

    show() {
      const [mark, comment] = this.draft?.entry ?? this.filed.entry;
      [this.mark.value, this.comment.value] = [mark, oneLine(comment)];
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
      if (draft && filed.token && draft.replaces !== filed.token && draft.id !== filed.draft) {
        if (filed.entry.some(Boolean) && !same(draft.entry, filed.entry)) {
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

  const refresh = () => {
    for (const { mark } of answers) {
      const text = plain(mark.value);
      const good = /^(\d+\.?\d*)?$/.test(text) && Number(text) <= most;
      mark.setCustomValidity(good ? "" : `Give a number from 0 to ${most}.`);
    }
    const marked = answers.filter(({ mark }) => mark.value.trim() && mark.validity.valid).length;
    const drafts = answers.map(({ draft }) => draft);
    const [unsaved, saved] = [false, true].map((state) => drafts.filter((d) => d?.saved === state).length);
    input("status").textContent =
      `${marked} of ${answers.length} marked, ${unsaved} not yet saved.` +
      (saved ? ` ${saved} saved, but not yet on this page from btrw grade.` : "") +
      (stores ? "" : " This browser keeps nothing, so save before you close the tab.");
    input("save").disabled = !unsaved && !saved;
  };

  const offerComments = () => {
    const used = new Set(answers.map(({ comment }) => comment.value).filter(Boolean));
    input("comments").replaceChildren(...[...used].map((text) => new Option(text)));
  };

  /** Go to the first unmarked answer after this place, or else to Save. @param {number} place */
  const moveOn = (place) => {
    const next = [...answers.slice(place), ...answers].find(({ mark }) => !mark.value);
    (next?.mark ?? input("save")).focus({ preventScroll: true });
    next?.article.scrollIntoView();
  };

  const restore = () => {
    for (const answer of answers) answer.show();
    refresh();
    offerComments();
  };

  answers.forEach((answer, place) => {
    const { article } = answer;
    article.addEventListener("input", () => {
      answer.typed();
      refresh();
    });
    article.addEventListener("change", offerComments);
    article.addEventListener("submit", (event) => {
      event.preventDefault();
      moveOn(place + 1);
    });
    for (const button of article.querySelectorAll(".filed button")) {
      button.addEventListener("click", () => answer.choose(JSON.parse(button.getAttribute("value") ?? "")));
    }
  });

  input("save").addEventListener("click", () => {
    if (answers.some(({ mark }) => !mark.reportValidity())) return;
    const rows = [["assignment", "student", "question", "mark", "comment", "answer", "replaces", "edit"]];
    for (const { key, filed, draft } of answers) {
      if (!draft) continue;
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
