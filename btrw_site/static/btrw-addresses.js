// An address leads to its place: one that has moved, one in a fold, an explorer's setting.
"use strict";

{
  const arrive = () => {
    const target = document.getElementById(location.hash.slice(1));
    const moved = target?.matches(".btrw-moved") && target.querySelector("a");
    if (moved) return location.replace(moved.href);
    for (let fold = target?.closest("details"); fold; fold = fold.parentElement?.closest("details")) {
      fold.open = true;
    }
    target?.scrollIntoView({ behavior: "instant" });
  };
  arrive();
  addEventListener("hashchange", arrive);

  // Typesetting moves everything down the page, so go there again, unless the reader has left.
  let stirred = false;
  for (const event of ["wheel", "touchmove", "keydown", "pointerdown"]) {
    addEventListener(event, () => (stirred = true), { once: true, passive: true });
  }
  addEventListener("load", async () => {
    await /** @type {any} */ (window).MathJax?.startup?.promise;
    await document.fonts.ready;
    if (!stirred) arrive();
  });

  // An explorer's number is a link to it as it is set: ?figure-5-2=0.25&figure-5-2=1000#figure-5-2
  for (const figure of document.querySelectorAll(".btrw-explorer[id]")) {
    const controls = [...figure.querySelectorAll(".btrw-control")].map((row) => ({
      input: /** @type {HTMLInputElement} */ (row.querySelector("input, select")),
      texts: /** @type {string[]} */ (JSON.parse(row.getAttribute("data-texts") ?? "")).map((text) =>
        text.replaceAll("−", "-"),
      ),
    }));
    figure.addEventListener("input", () => {
      const setting = new URLSearchParams(controls.map((c) => [figure.id, c.texts[Number(c.input.value)]]));
      figure.querySelector(".btrw-self")?.setAttribute("href", `?${setting}#${figure.id}`);
    });
    const wanted = new URLSearchParams(location.search).getAll(figure.id);
    controls.forEach(({ input, texts }, i) => {
      if (!texts.includes(wanted[i])) return;
      input.value = String(texts.indexOf(wanted[i]));
      input.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }
}
