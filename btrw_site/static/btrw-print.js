// Paper is white, and nothing on it opens. An answer that the reader has left shut stays
// out of the printout, but every other fold is a part of the text.
"use strict";

{
  const root = document.documentElement;
  let undo = () => {};

  /** Any fold in a question gives some of its answer away. @param {Element} fold */
  const isAnswer = (fold) =>
    fold.matches("[data-answer], :is(.btrw-check, .btrw-version) *") ||
    /^(Answer|Solution)\b/.test(fold.querySelector("summary")?.textContent ?? "");

  addEventListener("beforeprint", () => {
    undo(); // A print preview may ask twice.
    const { theme } = root.dataset;
    const steps = [...document.querySelectorAll("details")].filter(
      (fold) => fold.matches(".btrw-fold:not([open])") && !isAnswer(fold),
    );
    root.dataset.theme = "light";
    for (const fold of steps) fold.open = true;
    undo = () => {
      root.dataset.theme = theme;
      for (const fold of steps) fold.open = false;
      undo = () => {};
    };
  });
  addEventListener("afterprint", () => undo());
}
