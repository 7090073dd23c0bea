// An address leads to its place: one that has moved, or one in a fold. And Back, Forward
// and Reload lead to the page as the reader left it, with its folds, its settings and the
// keyboard's focus.
"use strict";

{
  /** @typedef {{ block: number, top: number }} Place a block of text, and its height on screen */
  /** @typedef {{ href: string, nth: number }} Link one of the page's links to an address */
  const memory = /** @type {import("./btrw-memory.js").Memory} */ (/** @type {any} */ (window).btrwMemory);
  const all = (/** @type {string} */ kinds) => [...document.querySelectorAll(`article ${kinds}`)];
  const blocks = all("section > :not(section, span, .btrw-moved), article section dt");
  /** @type {HTMLDetailsElement[]} */
  let folds = [];
  /** @type {HTMLInputElement[]} */
  let controls = [];

  /** Typesetting and folds move the text, so a count of pixels would not do. @returns {Place} */
  const placeNow = () => {
    const block = scrollY ? blocks.findIndex((one) => one.getBoundingClientRect().bottom > 80) : -1;
    return { block, top: blocks[block]?.getBoundingClientRect().top ?? -scrollY };
  };

  /** @param {Place} place */
  const returnTo = ({ block, top }) => {
    const now = blocks[block]?.getBoundingClientRect().top ?? -scrollY;
    scrollBy({ top: now - top, behavior: "instant" });
  };

  const linksTo = (/** @type {string} */ href) =>
    [...document.links].filter((link) => link.getAttribute("href") === href);

  /** @param {Event} event @returns {Link | undefined} */
  const linkOf = ({ target }) => {
    const link = target instanceof Element ? target.closest("a") : null;
    const href = link?.getAttribute("href");
    return link && href ? { href, nth: linksTo(href).indexOf(link) } : undefined;
  };

  /** @param {Link | undefined} link */
  const focusOn = (link) => link && linksTo(link.href)[link.nth]?.focus({ preventScroll: true });

  const openTarget = () => {
    const target = document.getElementById(location.hash.slice(1));
    const moved = target?.matches(".btrw-moved") && target.querySelector("a");
    if (moved) return location.replace(moved.href);
    for (let fold = target?.closest("details"); fold; fold = fold.parentElement?.closest("details")) {
      fold.open = true;
    }
    target?.scrollIntoView({ behavior: "instant" });
  };

  // Each entry in the tab's history has a name, under which its page is remembered.
  let entry = "";
  let place = placeNow();
  /** The link that she last reached or followed. @type {Link | undefined} */
  let link;
  const stamp = () => history.replaceState({ btrw: entry }, "");

  const remember = () => {
    const open = folds.map((fold) => fold.isConnected && fold.open);
    const values = controls.map((control) => (control.isConnected ? control.value : null));
    memory.saveNote(entry, { place, link, open, values });
  };

  /** @returns {{ place: Place, link?: Link, open: boolean[], values: string[] } | undefined} */
  const recall = () => {
    entry = history.state?.btrw ?? `btrw-${Math.random()}`;
    stamp();
    return /** @type {any} */ (memory.note(entry));
  };

  const keepPlaces = () => {
    const left = recall();
    history.scrollRestoration = "manual";
    if (left) place = left.place;
    // By now the live pieces and the quick checks have made their controls.
    addEventListener("DOMContentLoaded", () => {
      stamp(); // Sphinx has just wiped it.
      folds = /** @type {HTMLDetailsElement[]} */ (all("details"));
      // The laboratory keeps its own settings, in the address.
      controls = /** @type {HTMLInputElement[]} */ (all(":is(input, select):not(.btrw-lab *)"));
      if (!left) return;
      // A problem with new numbers starts afresh.
      const isFresh = (/** @type {Element} */ element) => !!element.closest(".btrw-fresh");
      folds.forEach((fold, i) => (fold.open = !isFresh(fold) && (left.open[i] ?? false)));
      controls.forEach((control, i) => {
        if (isFresh(control) || control.value === (left.values[i] ?? control.value)) return;
        control.value = left.values[i];
        for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
      });
      returnTo(left.place);
      focusOn(left.link);
    });
    for (const type of ["focusin", "click"]) addEventListener(type, (event) => (link = linkOf(event)));
    for (const type of ["scroll", "click"]) {
      addEventListener(type, () => settled && (place = placeNow()), { capture: true, passive: true });
    }
    for (const type of ["pagehide", "visibilitychange"]) addEventListener(type, remember);
    addEventListener("pageshow", (event) => event.persisted && returnTo(place));
    const changeEntry = () => {
      remember();
      const earlier = recall();
      settled = true;
      link = earlier?.link;
      if (earlier) returnTo(earlier.place);
      else openTarget();
      place = placeNow();
      // A browser first gives the focus to the anchor in the address.
      requestAnimationFrame(() => focusOn(earlier?.link));
    };
    addEventListener("popstate", changeEntry);
    // A link to the anchor that is already in the address adds no entry, so Back would skip her place.
    addEventListener("click", (event) => {
      const followed = event.target instanceof Element ? event.target.closest("a") : null;
      const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || followed?.target;
      if (!location.hash || followed?.href !== location.href || opensElsewhere || event.defaultPrevented) return;
      history.pushState(null, "");
      changeEntry();
    });
    return left ? () => returnTo(left.place) : openTarget;
  };

  let settled = false; // The page has stopped moving, or the reader has taken over.
  // A browser that allows no storage is left to find the place by itself.
  const canKeepPlaces = memory.saveNote("trial", true);
  const arrive = canKeepPlaces ? keepPlaces() : openTarget;
  if (!canKeepPlaces) addEventListener("hashchange", openTarget);
  arrive();

  // Typesetting moves everything down the page, so go there again, unless the reader has left.
  for (const type of ["wheel", "touchmove", "keydown", "pointerdown"]) {
    addEventListener(type, () => (settled = true), { once: true, passive: true });
  }
  addEventListener("load", async () => {
    await /** @type {any} */ (window).MathJax?.startup?.promise;
    document.body.getBoundingClientRect(); // This sends for the formulas' fonts.
    await document.fonts.ready;
    if (!settled) arrive();
    settled = true;
    place = placeNow();
  });
}
