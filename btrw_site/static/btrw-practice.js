// Deal the versions of a problem, so that none comes twice until she has seen them all.
// A chapter's practice and the review both deal from here. revising/scripts.py writes the versions.
"use strict";

/**
 * @typedef {{ key: string, html: string }} Version
 *
 * @typedef {object} Practice
 * @property {(id: string, after?: string) => Version} next The version to deal now, of the problem
 *   or quick check with this full id. `after` is the key of one to pass over, if possible.
 * @property {(id: string, version: Version) => string} standing What to tell her about a version.
 * @property {(id: string, version: Version) => void} noteSeen
 * @property {(body: HTMLElement, id: string, version: Version) => import("./btrw-questions.js").Go} show
 */

{
  /**
   * @typedef {object} Page
   * @property {import("./btrw-memory.js").Memory} btrwMemory
   * @property {import("./btrw-questions.js").Questions} btrwQuestions
   * @property {Record<string, Version[]>} [btrwVersions]
   * @property {any} [MathJax]
   */
  const page = /** @type {Page} */ (/** @type {unknown} */ (window));
  const { btrwMemory: memory } = page;
  const { ask, make } = page.btrwQuestions;

  const versionsOf = (/** @type {string} */ id) => page.btrwVersions?.[id] ?? [];

  /** The keys of those that she has seen, the earliest first. @param {string} id */
  const seenOf = (id) => memory.seen(id).filter((key) => versionsOf(id).some((one) => one.key === key));

  /** @type {Practice["next"]} */
  const next = (id, after) => {
    const all = versionsOf(id);
    const seen = seenOf(id);
    const start = all.findIndex(({ key }) => key === after) + 1;
    const inTurn = [...all.slice(start), ...all.slice(0, start)];
    const fresh = inTurn.find(({ key }) => !seen.includes(key));
    const oldest = seen.find((key) => key !== after);
    return fresh ?? all.find(({ key }) => key === oldest) ?? all[0];
  };

  /** @type {Practice["standing"]} */
  const standing = (id, version) => {
    const total = versionsOf(id).length;
    const seen = seenOf(id);
    if (total === 1) return "";
    if (seen.length === total) return `You have seen all ${total} versions, so this is a repeat.`;
    return `Version ${seen.indexOf(version.key) + 1 || seen.length + 1} of ${total}`;
  };

  /** @type {Practice["noteSeen"]} */
  const noteSeen = (id, { key }) => {
    if (versionsOf(id).length > 1) memory.saveSeen(id, [...seenOf(id).filter((one) => one !== key), key]);
  };

  /** @type {Practice["show"]} */
  const show = (body, id, version) => {
    const { MathJax } = page;
    MathJax?.typesetClear?.([body]);
    body.innerHTML = version.html;
    for (const fold of body.querySelectorAll("details")) fold.classList.add("btrw-fold");
    // If MathJax has yet to load, it will find these formulas for itself.
    if (MathJax?.startup?.promise) {
      MathJax.startup.promise = MathJax.startup.promise.then(() => MathJax.typesetPromise([body]));
    }
    return ask(body, id);
  };

  /** Make one of a chapter's problems deal its own versions. @param {Element} section @param {string} id */
  const offer = (section, id) => {
    const heading = section.querySelector("h3");
    const body = make("div", { className: "btrw-version", tabIndex: -1 });
    while (heading?.nextSibling) body.append(heading.nextSibling);
    const ariaLabel = `Another version of ${heading?.textContent.match(/Problem [\d.]*\d/)}`;
    const button = make("button", { ariaLabel }, "Another");
    const status = make("span", { role: "status" });
    section.append(body, make("div", { className: "btrw-another" }, button, status));
    // The search leads to a paragraph by its id, whichever version is there.
    const places = [...body.querySelectorAll("p[id]")].map((paragraph) => paragraph.id);

    // Back returns her to the version that she left. Any other arrival brings the next one.
    const last = /** @type {string | undefined} */ (memory.note(id));
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    const left = versionsOf(id).find(({ key }) => arrival?.type === "back_forward" && key === last);
    let shown = left ?? next(id, last);
    let isSeen = false;
    // So that btrw-addresses.js puts none of her old answers into new numbers.
    body.classList.toggle("btrw-fresh", shown.key !== last);

    /** @param {Version} version */
    const deal = (version) => {
      shown = version;
      isSeen = false;
      memory.saveNote(id, version.key);
      status.textContent = standing(id, version);
      show(body, id, version);
      body.querySelectorAll("p:not(form p)").forEach((paragraph, index) => {
        if (places[index]) paragraph.id = places[index];
      });
    };
    const see = () => {
      if (isSeen) return;
      isSeen = true;
      noteSeen(id, shown);
    };
    deal(shown);
    if (left && seenOf(id).includes(left.key)) see();

    // To open a chapter uses up no version: only one that comes on to the screen counts.
    new IntersectionObserver((entries) => entries.some((one) => one.isIntersecting) && see()).observe(body);
    addEventListener("btrw-memory", () => {
      const seenElsewhere = !isSeen && seenOf(id).at(-1) === shown.key;
      if (seenElsewhere) deal(next(id, shown.key));
    });
    button.addEventListener("click", () => {
      see();
      deal(next(id, shown.key));
      see();
      // An open solution has gone, so the question may now be above the window.
      body.focus({ preventScroll: true });
      if (body.getBoundingClientRect().top < 0) section.scrollIntoView();
    });
  };

  Object.assign(window, { btrwPractice: { next, standing, noteSeen, show } });
  for (const id of Object.keys(page.btrwVersions ?? {})) {
    const section = document.getElementById(id.split("#")[1])?.closest(".btrw-problem");
    if (section) offer(section, id);
  }
}
