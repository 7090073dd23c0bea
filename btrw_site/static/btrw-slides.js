// Start a deck, make each slide fit, and share the keys between the deck and its controls.
"use strict";

{
  const { Reveal, RevealNotes, MathJax } = /** @type {any} */ (window);
  const SMALLEST = 0.5;

  /** A tall formula's letters may stand out of its box, so go by the boxes' bottoms. */
  const overflows = (/** @type {HTMLElement} */ slide) => {
    const { top, height } = slide.getBoundingClientRect();
    const floor = top + height * 0.96;
    return [...slide.querySelectorAll(".btrw-text, .btrw-text > *")].some(
      (box) => box.getBoundingClientRect().bottom > floor || box.scrollWidth > box.clientWidth + 2,
    );
  };

  /** Shrink the type until it fits: fonts differ, and a result may grow in its chapter. */
  const fit = (/** @type {HTMLElement} */ slide) => {
    for (let size = 1; size >= SMALLEST; size -= 0.05) {
      slide.style.setProperty("--fit", size.toFixed(2));
      if (!overflows(slide)) return;
    }
  };

  const fitAll = () => {
    document.body.classList.add("btrw-measuring");
    for (const slide of document.querySelectorAll(".btrw-slide")) {
      fit(/** @type {HTMLElement} */ (slide));
    }
    document.body.classList.remove("btrw-measuring");
  };

  const focusedControl = () => {
    const focused = document.activeElement;
    return focused instanceof HTMLElement && focused.closest("figure") ? focused : undefined;
  };

  // A clicker sends the page keys, and must turn the page even after a slider was moved.
  addEventListener(
    "keydown",
    (event) => {
      const control = focusedControl();
      if (!control || !["PageDown", "PageUp", "Escape"].includes(event.key)) return;
      event.preventDefault();
      event.stopPropagation();
      control.blur();
      if (event.key === "PageDown") Reveal.next();
      if (event.key === "PageUp") Reveal.prev();
    },
    true,
  );

  const start = async () => {
    await Reveal.initialize({
      width: 1280,
      height: 720,
      margin: 0,
      maxScale: 4,
      center: false,
      hash: true,
      hashOneBasedIndex: true,
      fragmentInURL: true,
      slideNumber: "c/t",
      controlsTutorial: false,
      transition: "none",
      scrollActivationWidth: null,
      keyboardCondition: () => !focusedControl(),
      plugins: [RevealNotes],
    });
    await MathJax.startup.promise;
    // The browser fetches a formula's font only when the formula is laid out.
    fitAll();
    await document.fonts.ready;
    fitAll();
    document.body.dataset.ready = "";
  };
  start();
}
