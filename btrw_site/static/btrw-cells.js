// Work the buttons of the cells that run in the page. The editor and Python are fetched only
// when the reader asks for them, and nothing runs but by her press of Run or Shift+Enter.
"use strict";

{
  /** @import { Editor } from "../cells/web/editor.js" */
  /** @import { Last, News, Settings } from "../cells/web/python.js" */

  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  /** With its addresses made whole, since the worker stands in another folder. @type {Settings} */
  const settings = JSON.parse(script.dataset.settings ?? "", (_, value) => {
    const relative = typeof value === "string" && /^(\.\.)?\//.test(value);
    return relative ? new URL(value, location.href).href : value;
  });
  /** @type {import("./btrw-memory.js").Memory} */
  const memory = Reflect.get(window, "btrwMemory");

  const FROM_A_FILE =
    "A browser will not start Python in a page that is opened as a file. In the book's folder, " +
    "run “make serve” (or “python -m http.server” in the site's), and open the address that it prints.";
  const KEYS = "Shift+Enter runs. Escape, then Tab, leaves the editor.";
  const NOT_KEPT = "This browser will not keep your edit. Download it before you leave.";

  /** @returns {Promise<typeof import("../cells/web/python.js")>} */
  const python = () => import(settings.python);

  /** @type {[string, string][] | undefined} */
  let bookCells;
  /** Every code cell of the chapter, as she has edited it. @returns {Promise<[string, string][]>} */
  const herCells = async () => {
    bookCells ??= await (await fetch(settings.code)).json();
    return (bookCells ?? []).map(([id, code]) => [id, memory.edit(id) ?? code]);
  };

  /** @param {string} tag @param {object} properties */
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  /** What a run prints and draws. While there is any, it stands in place of the book's output. */
  class Output {
    /** @param {HTMLElement} cell */
    constructor(cell) {
      this.box = make("div", { className: "btrw-cell-output", hidden: true });
      cell.querySelector(".btrw-cell-bar")?.after(this.box);
    }

    clear() {
      this.box.replaceChildren();
      this.box.hidden = true;
    }

    /** @param {HTMLElement} part */
    add(part) {
      this.box.append(part);
      this.box.hidden = false;
      return part;
    }

    /** @param {string} text */
    print(text) {
      const last = this.box.lastElementChild;
      (last?.matches("pre") ? last : this.add(make("pre", { tabIndex: 0 }))).append(text);
    }

    /** @param {string} png in base 64 */
    draw(png) {
      const src = `data:image/png;base64,${png}`;
      this.add(make("img", { src, alt: "The figure that this cell drew.", className: "dark-light" }));
    }

    /** @param {string} text */
    complain(text) {
      this.add(make("pre", { className: "btrw-cell-error", textContent: text, tabIndex: 0 }));
    }
  }

  class Cell {
    /** @param {HTMLElement} element */
    constructor(element) {
      this.element = element;
      this.id = element.id.replace(/^cell-/, "");
      this.listing = this.part(".cell_input pre");
      this.coloured = [...this.listing.childNodes];
      this.book = (this.listing.textContent ?? "").trimEnd();
      this.output = new Output(element);
      /** @type {Editor | undefined} */
      this.editor = undefined;
      this.stopped = false;
      /** Her code, as it was before she pressed Reset. */
      this.discarded = this.book;

      const actions = {
        run: () => this.run(),
        stop: () => this.stop(),
        edit: () => this.edit(),
        reset: () => this.reset(),
        undo: () => this.undo(),
      };
      for (const [name, action] of Object.entries(actions)) {
        this.part(`.btrw-${name}`).removeAttribute("disabled");
        this.part(`.btrw-${name}`).addEventListener("click", action);
      }
      this.listing.addEventListener("click", () => this.editAtCaret());
      addEventListener("btrw-memory", () => this.show());
      this.show();
    }

    /** @param {string} selector */
    part(selector) {
      return /** @type {HTMLElement} */ (this.element.querySelector(selector));
    }

    get code() {
      return memory.edit(this.id) ?? this.book;
    }

    get running() {
      return this.element.dataset.state === "running";
    }

    /** @param {...(string | Node)} words */
    say(...words) {
      this.part(".btrw-cell-status").replaceChildren(...words);
    }

    /** Bring the code and the buttons into line with her edit and the cell's state. */
    show() {
      const edited = this.code !== this.book;
      if (this.editor) this.editor.set(this.code);
      else if (this.listing.textContent?.trimEnd() !== this.code.trimEnd())
        this.listing.replaceChildren(...(edited ? [this.code] : this.coloured));
      this.element.classList.toggle("btrw-edited", edited);

      const focused = document.activeElement;
      this.part(".btrw-run").ariaDisabled = String(this.running);
      this.part(".btrw-stop").hidden = !this.running;
      this.part(".btrw-edit").hidden = Boolean(this.editor);
      this.part(".btrw-reset").hidden = this.running || !(edited || this.element.dataset.state);
      this.part(".btrw-undo").hidden = this.running || edited || this.discarded === this.book;
      this.part(".btrw-keep").hidden = !edited;
      if (focused?.matches("[hidden]") && this.element.contains(focused))
        this.part(".btrw-run").focus({ preventScroll: true });
    }

    /** A click in the code opens the editor there, unless she is selecting some to copy. */
    editAtCaret() {
      const selection = getSelection();
      if (!selection?.isCollapsed || location.protocol === "file:") return;
      const before = new Range();
      before.setStart(this.listing, 0);
      if (selection.focusNode && this.listing.contains(selection.focusNode))
        before.setEnd(selection.focusNode, selection.focusOffset);
      this.edit(before.toString().length);
    }

    /** @param {number} [position] */
    async edit(position) {
      if (location.protocol === "file:") return this.say(FROM_A_FILE);
      /** @type {typeof import("../cells/web/editor.js")} */
      let module;
      try {
        module = await import(settings.editor);
      } catch {
        return this.say("Could not fetch the editor. Check your connection, and reload the page.");
      }
      this.editor ??= module.open(this.part(".cell_input"), this.code, {
        changed: (code) => this.save(code),
        run: () => this.run(),
      });
      this.editor.focus(position);
      this.show();
      if (!this.running && matchMedia("(hover: hover)").matches) this.say(KEYS);
    }

    /** @param {string} code */
    save(code) {
      if (code === this.code) return;
      if (!memory.saveEdit(this.id, code === this.book ? undefined : code)) this.say(NOT_KEPT);
    }

    reset() {
      if (this.code !== this.book) this.discarded = this.code;
      this.replace(this.book, "The book's code is back.");
    }

    undo() {
      this.replace(this.discarded, "Your code is back.");
      this.discarded = this.book;
    }

    /** Put in other code, and forget the last run. @param {string} code @param {string} message */
    replace(code, message) {
      delete this.element.dataset.state;
      delete this.element.dataset.task;
      this.output.clear();
      this.say(message);
      this.save(code);
      this.show();
    }

    async run() {
      if (this.running) return;
      delete this.element.dataset.task;
      this.output.clear();
      this.stopped = false;
      this.element.dataset.state = "running";
      this.show();
      this.say("Starting…");
      const last = await this.ask();
      this.part("progress").hidden = true;
      this.element.dataset.state = this.conclude(last);
      this.show();
    }

    /** @returns {Promise<Last>} */
    async ask() {
      if (location.protocol === "file:") return { kind: "broken", content: FROM_A_FILE };
      try {
        const [{ run }, cells] = await Promise.all([python(), herCells()]);
        if (this.stopped) return { kind: "broken", content: "Stopped." };
        return await run(settings, cells, this.id, (news) => this.hear(news));
      } catch {
        const content = "Could not fetch Python. Check your connection, and reload the page.";
        return { kind: "broken", content };
      }
    }

    async stop() {
      this.stopped = true;
      (await python()).stop();
    }

    /** @param {News} news */
    hear({ kind, content }) {
      if (kind === "text") this.output.print(content);
      else if (kind === "figure") this.output.draw(content);
      else if (kind === "again") this.output.clear();
      else {
        this.part("progress").hidden = kind !== "loading";
        this.say(content);
      }
    }

    /** Tell her how the run ended. @param {Last} last @returns {"done" | "error"} */
    conclude(last) {
      if (last.kind === "broken") {
        this.say(last.content);
        return "error";
      }
      const { task, error, cell, missing = "" } = last.ending;
      if (task) this.noteTask(task);
      if (Object.hasOwn(settings.barred, missing)) {
        this.say(settings.barred[missing], " To run it, download the notebook.");
        return "error";
      }
      if (error) {
        this.output.complain(error);
        const there = cell !== this.id && document.getElementById(`cell-${cell}`);
        const link = make("a", { href: `#cell-${cell}`, textContent: "an earlier cell" });
        if (there) this.say("There is an error in ", link, ".");
        else this.say("There is an error: see below.");
        return "error";
      }
      if (task) this.say("Checked.");
      else this.say(this.output.box.hidden ? "Done. It printed nothing." : "Done.");
      this.output.box.hidden = false;
      return "done";
    }

    /** @param {string} outcome "right", "wrong" or "blank" */
    noteTask(outcome) {
      this.element.dataset.task = outcome;
      if (outcome === "blank" || !this.element.matches(".tag_task")) return;
      let box = this.element.previousElementSibling;
      while (box && !box.matches(".btrw-task")) box = box.previousElementSibling;
      if (box) memory.mark(box.id, outcome === "right");
    }
  }

  for (const element of document.querySelectorAll(".btrw-cell"))
    new Cell(/** @type {HTMLElement} */ (element));
}
