// The marking page. Each entry is kept in the browser until btrw grade has taken it in.
"use strict";

{
  /** @typedef {[mark: string, comment: string]} Entry */
  /** An entry, the earlier ones that it knowingly replaces, and whether it has been saved.
   * @typedef {{entry: Entry, replaces: Entry[], saved: boolean}} Draft */
  const { question, most } = document.body.dataset;
  const shelf = `btrw marks ${location.pathname}`;
  /** @param {string} id */
  const input = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
  /** @param {Entry} a @param {Entry} b */
  const same = (a, b) => a[0] === b[0] && a[1] === b[1];
  /** @type {Map<string, string>} used if the browser will store nothing */
  const memory = new Map();
  let stores = true;

  /** @param {string} key @param {string} [value] */
  const kept = (key, value) => {
    if (value !== undefined) memory.set(key, value);
    try {
      if (value !== undefined) localStorage.setItem(`${shelf} ${key}`, value);
      if (stores) return localStorage.getItem(`${shelf} ${key}`);
    } catch {
      stores = false;
    }
    return memory.get(key) ?? null;
  };

  const answers = [...document.querySelectorAll("article")].map((article) => {
    const [mark, comment] = article.querySelectorAll("input");
    const student = article.dataset.student ?? "";
    return {
      article,
      student,
      mark,
      comment,
      /** @type {Entry} what marks.csv held when this page was written */
      filed: [mark.value, comment.value],
      /** @returns {Draft | null} */
      draft: () => JSON.parse(kept(`of ${student}`) ?? "null"),
      /** @param {Draft | null} draft */
      keep: (draft) => kept(`of ${student}`, JSON.stringify(draft)),
    };
  });

  const refresh = () => {
    for (const { mark } of answers) {
      const text = mark.value.trim().replace(",", ".");
      const good = /^(\d+\.?\d*|\.\d+)?$/.test(text) && Number(text) <= Number(most);
      mark.setCustomValidity(good ? "" : `Give a number from 0 to ${most}.`);
    }
    const marked = answers.filter(({ mark }) => mark.value && mark.validity.valid).length;
    const unsaved = answers.filter((answer) => answer.draft()?.saved === false).length;
    input("status").textContent =
      `${marked} of ${answers.length} marked, ${unsaved} not yet saved.` +
      (stores ? "" : " This browser keeps nothing, so save before you close the tab.");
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
    for (const { mark, comment, filed, draft, keep } of answers) {
      const old = draft();
      if (!old) continue;
      // It has been taken in; or it was, and marks.csv has been edited since.
      const overtaken = old.saved && !old.replaces.some((entry) => same(entry, filed));
      if (overtaken || (old.saved && same(old.entry, filed))) keep(null);
      else [mark.value, comment.value] = old.entry;
    }
    refresh();
    offerComments();
  };

  answers.forEach(({ article, mark, comment, filed, draft, keep }, place) => {
    article.addEventListener("input", () => {
      const old = draft();
      const replaces = old ? [...old.replaces, ...(old.saved ? [old.entry] : [])] : [filed];
      const value = mark.value.trim().replace(",", ".");
      keep({ entry: [value && String(Number(value)), comment.value.trim()], replaces, saved: false });
      refresh();
    });
    article.addEventListener("change", offerComments);
    article.addEventListener("submit", (event) => {
      event.preventDefault();
      moveOn(place + 1);
    });
  });

  input("save").addEventListener("click", () => {
    if (answers.some(({ mark }) => !mark.reportValidity())) return;
    const rows = [["student", "question", "mark", "comment", "replaces"]];
    for (const { student, filed, draft, keep } of answers) {
      const now = draft();
      // The apostrophe stops a spreadsheet from taking a name for a formula.
      const name = student.replace(/^(?=\s*[=+@-])/, "'");
      rows.push([name, question ?? "", ...(now?.entry ?? filed), now ? JSON.stringify(now.replaces) : ""]);
      if (now) keep({ ...now, saved: true });
    }
    const text = rows.map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(",")).join("\r\n");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    link.download = `marks-${question}-${new Date().toISOString().replace(/\D/g, "")}.csv`;
    link.click();
    refresh();
  });

  input("blind").checked = kept("blind") === "true";
  input("blind").addEventListener("change", () => kept("blind", String(input("blind").checked)));
  addEventListener("storage", restore); // The page is open in another tab too.
  restore();
  moveOn(0);
}
