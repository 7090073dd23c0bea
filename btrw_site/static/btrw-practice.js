// "Another" puts the next version of a practice problem in place of the one shown.
"use strict";

{
  /** @typedef {{ typesetClear(nodes: Element[]): void, typesetPromise(nodes: Element[]): Promise<void> }} Typesetter */
  const page = /** @type {Window & { btrwPractice?: string[][], MathJax?: Partial<Typesetter> }} */ (
    window
  );
  const address = document.currentScript?.dataset.versions ?? "";

  /** Each problem's versions. A script, unlike a fetch, also loads from a folder. */
  const versions = async () => {
    if (!page.btrwPractice)
      await new Promise((onload, onerror) =>
        document.head.append(
          Object.assign(document.createElement("script"), { src: address, onload, onerror }),
        ),
      );
    return page.btrwPractice ?? [];
  };

  /** @param {Element} section @param {number} place */
  const offer = (section, place) => {
    const body = Object.assign(document.createElement("div"), { tabIndex: -1 });
    const row = Object.assign(document.createElement("div"), { className: "btrw-another" });
    const button = Object.assign(document.createElement("button"), { textContent: "Another" });
    const status = Object.assign(document.createElement("span"), { role: "status" });
    const heading = section.querySelector("h3");
    while (heading?.nextSibling) body.append(heading.nextSibling);
    button.ariaLabel = `Another version of ${heading?.textContent?.match(/Problem [\d.]*\d/)}`;
    row.append(button, status);
    section.append(body, row);
    let shown = 0;
    button.addEventListener("click", async () => {
      const all = (await versions().catch(() => []))[place];
      if (!all) {
        status.textContent = "The other versions did not load. Try again.";
        return;
      }
      shown = (shown + 1) % all.length;
      page.MathJax?.typesetClear?.([body]);
      body.innerHTML = all[shown];
      for (const fold of body.querySelectorAll("details")) fold.className = "btrw-fold";
      body.dispatchEvent(new Event("btrw-questions", { bubbles: true }));
      status.textContent = `Version ${shown + 1} of ${all.length}`;
      await page.MathJax?.typesetPromise?.([body]);
      // An open solution has gone, so the question may now be above the window.
      body.focus({ preventScroll: true });
      if (body.getBoundingClientRect().top < 0) section.scrollIntoView();
    });
  };

  document.querySelectorAll("#practice > section").forEach(offer);
}
