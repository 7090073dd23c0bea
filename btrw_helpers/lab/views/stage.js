// What every piece stands on: a clock that stops off screen, a line of text, full screen, paper.

import { button, element } from "./controls.js";

const SLICE_MS = 8;
// Printing waits this long for a run to finish. After that, the page says how far it has got.
const PRINTING_MS = 5000;

export class Stage {
  visible = false;
  playing = false;
  /** The reader has asked for less motion, so nothing may move unbidden. */
  reducedMotion = matchMedia("(prefers-reduced-motion: reduce)").matches;
  /** Paint the piece as it stands. */
  draw = () => {};
  /** While playing, move on by so many seconds. @type {(seconds: number) => void} */
  tick = () => {};
  /** Called when Run is pressed. */
  rewind = () => {};
  /** @type {Iterator<unknown> | undefined} */
  #task;
  #frame = 0;
  #then = 0;
  #posted = false;
  // Unlike a timer, a message lets the page have its turn and then comes straight back.
  #channel = new MessageChannel();
  #closing = new AbortController();

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    this.signal = this.#closing.signal;
    this.status = element("p", { class: "btrw-sim-status", role: "status" });
    this.runButton = button("Run", () => {
      if (!this.playing) this.rewind();
      this.play(!this.playing);
    });
    this.runButton.className = "btrw-sim-main";
    this.screenButton = this.#makeScreenButton();
    this.#channel.port1.onmessage = () => this.#slice();
    this.#watch();
    this.#watchPrinting();
  }

  /** On paper a piece is its still, until the reader has made it her own. */
  printAsItIs() {
    this.root.classList.add("btrw-sim-own");
  }

  #watchPrinting() {
    const { root, signal } = this;
    for (const use of ["input", "click"]) root.addEventListener(use, () => this.printAsItIs());
    // It may be off screen, and so be neither finished nor drawn. And paper is white.
    const prepare = () => {
      if (!root.matches(".btrw-sim-own") || !root.clientWidth) return;
      root.classList.add("btrw-sim-paper");
      this.#workUntil(performance.now() + PRINTING_MS);
      this.draw();
    };
    const restore = () => {
      root.classList.remove("btrw-sim-paper");
      this.redraw();
    };
    addEventListener("beforeprint", prepare, { signal });
    addEventListener("afterprint", restore, { signal });
    // Some browsers give a second chance to draw, at the paper's own width.
    const redrawToFit = () => root.matches(".btrw-sim-paper") && root.clientWidth && this.draw();
    matchMedia("print").addEventListener("change", redrawToFit, { signal });
  }

  #makeScreenButton() {
    const made = button("", () => {
      if (document.fullscreenElement === this.root) document.exitFullscreen();
      else this.root.requestFullscreen();
    });
    made.className = "btrw-sim-screen";
    made.title = made.ariaLabel = "Full screen";
    made.hidden = !document.fullscreenEnabled;
    return made;
  }

  #watch() {
    let inView = false;
    const wake = () => {
      this.visible = inView && !document.hidden;
      this.#then = 0;
      this.redraw();
      this.#post();
    };
    const sight = new IntersectionObserver((entries) => {
      inView = entries[entries.length - 1].isIntersecting;
      wake();
    });
    const size = new ResizeObserver(() => this.redraw());
    const theme = new MutationObserver(() => this.redraw());
    sight.observe(this.root);
    size.observe(this.root);
    theme.observe(document.documentElement, { attributes: true });
    theme.observe(document.body, { attributes: true });
    document.addEventListener("visibilitychange", wake, { signal: this.signal });
    this.signal.onabort = () => [sight, size, theme].forEach((watcher) => watcher.disconnect());
  }

  close() {
    this.visible = false;
    this.#task = undefined;
    this.#channel.port1.close();
    this.#closing.abort();
  }

  /** @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    this.#then = 0;
    this.runButton.textContent = playing ? "Pause" : "Run";
    this.redraw();
  }

  /** Give the result in words. A screen reader hears it once it has stopped changing. */
  say(/** @type {string} */ text) {
    this.status.ariaLive = this.playing || this.#task ? "off" : "polite";
    if (this.status.textContent !== text) this.status.textContent = text;
  }

  /** Draw at the next frame, however often this is called before then. */
  redraw() {
    if (this.#frame || !this.visible) return;
    this.#frame = requestAnimationFrame((now) => {
      this.#frame = 0;
      if (!this.visible) return;
      if (this.playing) this.tick(this.#then && Math.min(now - this.#then, 100) / 1000);
      this.#then = now;
      this.draw();
      if (this.playing) this.redraw();
    });
  }

  /** Run a long task in slices, in place of any other. @param {Iterator<unknown>} [task] */
  work(task) {
    this.#task = task;
    this.#post();
  }

  #post() {
    if (this.#posted || !this.#task || !this.visible) return;
    this.#posted = true;
    this.#channel.port2.postMessage(0);
  }

  #slice() {
    this.#posted = false;
    if (this.visible) this.#workUntil(performance.now() + SLICE_MS);
    this.#post();
  }

  /** @param {number} end */
  #workUntil(end) {
    while (this.#task && performance.now() < end) {
      if (this.#task.next().done) this.#task = undefined;
    }
  }
}
