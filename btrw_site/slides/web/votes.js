// A vote's answer is shown only when the lecturer steps on to it.
"use strict";

{
  const { Reveal } = /** @type {any} */ (window);
  /** The slides whose answers she has shown. @type {Set<Element>} */
  const answered = new Set();

  for (const change of ["fragmentshown", "fragmenthidden"]) {
    Reveal.on(change, () => {
      const slide = Reveal.getCurrentSlide();
      if (slide.querySelector(".btrw-right.visible")) answered.add(slide);
      else answered.delete(slide);
    });
  }

  // reveal.js shows every step of every earlier slide, even of one that was jumped over.
  Reveal.on("beforeslidechange", (/** @type {{ indexh: number }} */ { indexh }) => {
    const slide = Reveal.getSlide(indexh);
    if (!slide?.matches(".past:has(.btrw-vote)") || answered.has(slide)) return;
    for (const step of slide.querySelectorAll(".fragment")) step.classList.remove("visible");
  });

  // In the overview these keys would take a step inside the slide. They go by key code.
  const [SPACE, ENTER, PAGE_UP, PAGE_DOWN, N, P] = [32, 13, 33, 34, 78, 80];
  const open = () => Reveal.toggleOverview(false);
  const inOverview = Object.entries({
    [SPACE]: open,
    [ENTER]: open,
    [PAGE_UP]: () => Reveal.left(),
    [P]: () => Reveal.left(),
    [PAGE_DOWN]: () => Reveal.right(),
    [N]: () => Reveal.right(),
  });
  Reveal.on("overviewshown", () => inOverview.forEach(([key, act]) => Reveal.addKeyBinding(key, act)));
  Reveal.on("overviewhidden", () => inOverview.forEach(([key]) => Reveal.removeKeyBinding(key)));
}
