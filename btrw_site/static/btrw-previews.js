// Hovering over a reference, or reaching it by Tab, shows what it refers to.
"use strict";

{
  const page = /** @type {any} */ (window);
  const here = /** @type {HTMLScriptElement} */ (document.currentScript).src;
  const NUMBERED = /^#(result|definition|equation|figure|exercise)-\d+-\d+$/;
  const card = document.createElement("div");
  Object.assign(card, { id: "btrw-preview", className: "btrw-preview", role: "tooltip", hidden: true });
  document.querySelector("article")?.append(card);
  /** @type {Promise<unknown> | undefined} */
  let loaded;
  /** @type {HTMLAnchorElement | null} */
  let current = null;
  let leaving = 0;

  const hide = () => {
    current?.removeAttribute("aria-describedby");
    current = null;
    card.hidden = true;
  };
  // The pause lets the pointer cross from the link to the card.
  const hideSoon = () => (leaving = window.setTimeout(hide, 250));
  const stay = () => clearTimeout(leaving);

  // Tab may set the page scrolling, so the card follows its link, and shows only with it.
  const position = () => {
    if (!current || card.hidden) return;
    const { top, bottom, left } = current.getBoundingClientRect();
    const { offsetHeight: height, offsetWidth: width } = card;
    card.style.visibility = bottom > 0 && top < innerHeight ? "" : "hidden";
    const below = innerHeight - bottom > Math.min(top, height + 12);
    const within = (/** @type {number} */ wanted, /** @type {number} */ most) =>
      `${Math.max(4, Math.min(wanted, most))}px`;
    card.style.top = within(below ? bottom + 6 : top - height - 6, innerHeight - height - 4);
    card.style.left = within(left - 40, innerWidth - width - 20);
  };
  addEventListener("scroll", position, { passive: true });
  new ResizeObserver(position).observe(card);

  /** @param {HTMLAnchorElement} link @param {string} key */
  const show = async (link, key) => {
    stay();
    hide();
    current = link;
    await (loaded ??= new Promise((done) => {
      const script = document.head.appendChild(document.createElement("script"));
      Object.assign(script, { onload: done, onerror: done, src: new URL("btrw-cuttings.js", here).href });
    }));
    await page.MathJax?.startup?.promise;
    if (current !== link || !page.btrwPreviews?.[key]) return;
    page.MathJax?.typesetClear([card]);
    card.innerHTML = page.btrwPreviews[key];
    for (const inner of card.querySelectorAll("a")) inner.removeAttribute("href");
    card.hidden = false;
    await page.MathJax?.typesetPromise([card]);
    if (current !== link) return;
    link.setAttribute("aria-describedby", card.id);
    position();
  };

  for (const link of document.querySelectorAll("a")) {
    if (!link.matches("article a.internal:not(.btrw-self)")) continue;
    const isChapter = /^(#chapter-\d+)?$/.test(link.hash);
    if (!isChapter && !NUMBERED.test(link.hash)) continue;
    const key = isChapter ? (link.pathname.split("/").at(-1) ?? "") : link.hash.slice(1);
    link.addEventListener("pointerenter", (event) => event.pointerType !== "touch" && show(link, key));
    // Not on "focus", which Back also gives to the link that she followed.
    link.addEventListener("keyup", (event) => event.key === "Tab" && show(link, key));
    link.addEventListener("pointerleave", () => current === link && hideSoon());
    link.addEventListener("blur", hide);
    link.addEventListener("click", hide);
  }
  card.addEventListener("pointerenter", stay);
  card.addEventListener("pointerleave", hideSoon);
  addEventListener("keydown", (event) => event.key === "Escape" && hide());
  addEventListener("wheel", () => card.matches(":hover") || hide(), { passive: true });
}
