// Fit each formula to the page: what is left of one that is cut off can look like a whole one.
// A wide formula is set smaller. If that is not enough it scrolls, as a wide table does, and an
// arrow says so.
"use strict";

{
  // As a share of the usual size. Any smaller, and a subscript could not be read.
  const SMALLEST = 0.72;
  const article = document.querySelector("article") ?? document.body;
  /** The boxes that were too narrow for what they hold. @type {Set<HTMLElement>} */
  const fitted = new Set();
  let width = 0;

  const reset = () => {
    for (const box of fitted) {
      box.style.removeProperty("--btrw-scale");
      box.classList.remove("btrw-scrolls");
      box.removeAttribute("tabindex");
    }
    fitted.clear();
  };

  /** Each box that cuts off its content, and the share that it shows. @param {string} kind @param {string} content */
  const tooNarrow = (kind, content) =>
    [...article.querySelectorAll(`${kind} > ${content}`)].flatMap((inner) => {
      // To measure inside a shut fold, the browser would lay out each such fold on its own.
      if (inner.closest("details:not([open]) > :not(summary)")) return [];
      const box = /** @type {HTMLElement} */ (inner.closest(kind));
      const [room, needed] = [box, inner].map((one) => one.getBoundingClientRect().width);
      return needed > room + 0.5 && !box.matches(".btrw-scrolls") ? [{ box, share: room / needed }] : [];
    });

  /** @param {HTMLElement} box */
  const letScroll = (box) => {
    box.classList.add("btrw-scrolls");
    box.tabIndex = 0;
  };

  const fit = () => {
    if (article.clientWidth !== width) reset();
    width = article.clientWidth;
    // All are measured before any is changed, or the page would be laid out once for each.
    const formulas = tooNarrow(".math", "mjx-container > mjx-math");
    const tables = tooNarrow(".pst-scrollable-table-container", "table");
    for (const { box, share } of formulas) {
      // It may have been set smaller already: a fold has less room once it is open.
      const present = Number(box.style.getPropertyValue("--btrw-scale") || 1);
      const scale = 0.98 * share * present; // Letters do not shrink quite in proportion.
      box.style.setProperty("--btrw-scale", `${Math.max(scale, SMALLEST)}`);
      if (scale < SMALLEST) letScroll(box);
    }
    for (const { box } of tables) letScroll(box);
    for (const { box } of [...formulas, ...tables]) fitted.add(box);
  };

  // Typesetting, an opened fold, a new question and a turned phone all change the article's size.
  // So does fitting, which an observer may do only in the next frame.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(article);
}
