// Make the slides the shape of the screen, and make everything on each one fit.
"use strict";

{
  const { Reveal, MathJax } = /** @type {any} */ (window);
  const WIDTH = 1280;
  // From a wide screen's 16:9, which is also the printed page, to an old projector's 4:3.
  const LOWEST = 720;
  const TALLEST = 960;
  const FOOT = 28; // Kept clear, for the slide's number.
  const SMALLEST_TYPE = 0.5;
  /**
   * Ways to lay out a figure, the best-looking first: a name in btrw-slides.css, and the
   * width of the column that is left for the words.
   * @type {[name: string, column: number][]}
   */
  const LAYOUTS = [
    ["words-beside", 400],
    ["words-below", 0],
    ["words-beside", 320],
    ["title-beside", 480],
    ["title-beside", 400],
    ["title-beside", 320],
  ];

  /** A tall formula's letters may stand out of its box, so go by the boxes' bottoms. */
  const overflows = (/** @type {HTMLElement} */ slide) => {
    const { bottom, width } = slide.getBoundingClientRect();
    const floor = bottom - (FOOT * width) / WIDTH;
    return [...slide.querySelectorAll("h2, .btrw-controls, .btrw-text, .btrw-text > *")].some(
      (box) => box.getBoundingClientRect().bottom > floor || box.scrollWidth > box.clientWidth + 2,
    );
  };

  /** Shrink the type until it fits, and return the factor. @param {HTMLElement} slide */
  const shrink = (slide) => {
    let size = 1;
    slide.style.setProperty("--fit", "1");
    while (size > SMALLEST_TYPE && overflows(slide)) {
      size = Number((size - 0.05).toFixed(2));
      slide.style.setProperty("--fit", `${size}`);
    }
    return size;
  };

  /**
   * Take the first layout that is nearly the best for the size of the picture and the type.
   * @param {HTMLElement} slide @param {HTMLImageElement} image
   */
  const placeFigure = (slide, image) => {
    const shape = Number(image.getAttribute("width")) / Number(image.getAttribute("height"));
    const hasWords = slide.querySelector(".btrw-text, .btrw-controls");
    const layouts = LAYOUTS.filter(([name]) => hasWords || name !== "words-beside");
    const use = (/** @type {[string, number]} */ [name, column]) => {
      slide.dataset.layout = name;
      slide.style.setProperty("--column", `${column}px`);
      return shrink(slide) * Math.min(image.clientWidth, image.clientHeight * shape);
    };
    const scores = layouts.map(use);
    use(layouts[scores.findIndex((score) => score >= 0.94 * Math.max(...scores))]);
  };

  /** @param {number} height */
  const fitAll = (height) => {
    document.body.style.setProperty("--height", `${height}px`);
    document.body.classList.add("btrw-measuring");
    for (const slide of document.querySelectorAll(".btrw-slide")) {
      if (!(slide instanceof HTMLElement)) continue;
      const image = slide.querySelector("figure > img");
      if (image instanceof HTMLImageElement) placeFigure(slide, image);
      else shrink(slide);
    }
    document.body.classList.remove("btrw-measuring");
  };

  /** In steps of 40, so that to drag a window's edge does not fit every slide every time. */
  const screenHeight = () => {
    const height = 40 * Math.floor((WIDTH * innerHeight) / innerWidth / 40);
    return Math.min(Math.max(height, LOWEST), TALLEST);
  };

  const fitScreen = () => {
    fitAll(screenHeight());
    Reveal.configure({ width: WIDTH, height: screenHeight() });
  };

  Reveal.on("ready", async () => {
    await MathJax.startup.promise;
    // The browser fetches a formula's font only when the formula is laid out.
    fitScreen();
    await document.fonts.ready;
    fitScreen();
    addEventListener("resize", () => screenHeight() !== Reveal.getConfig().height && fitScreen());
    addEventListener("beforeprint", () => fitAll(LOWEST));
    addEventListener("afterprint", fitScreen);
    document.body.dataset.ready = "";
  });
}
