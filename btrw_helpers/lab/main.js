// The way in, for the site and for a notebook alike.

import { element } from "./views/controls.js";
import { crowd } from "./views/crowd.js";
import { journeys } from "./views/journeys.js";
import { laboratory } from "./views/laboratory.js";
import { limit } from "./views/limit.js";
import { Stage } from "./views/stage.js";
import { walker } from "./views/walker.js";

/** @type {Record<string, (stage: Stage, options: any) => void>} */
const PIECES = { crowd, walker, journeys, limit, laboratory };

/** What a control uses is not for the slides or the notebook around it. @param {HTMLElement} root */
function keepKeys(root) {
  // JupyterLab's shortcuts match whatever has the focus, so that is what must refuse them.
  root.addEventListener("focusin", ({ target }) => {
    if (target instanceof Element) target.setAttribute("data-lm-suppress-shortcuts", "true");
  });
  root.addEventListener("keydown", (event) => {
    const pressable = event.target instanceof Element && event.target.matches("button, summary");
    if (pressable ? [" ", "Enter"].includes(event.key) : event.key !== "Escape") {
      event.stopPropagation();
    }
  });
}

/**
 * Put a piece inside `host`, and return the function that stops it.
 * @param {HTMLElement} host @param {string} piece @param {object} options
 */
export function mount(host, piece, options) {
  const root = element("div", { class: "btrw-sim", "data-piece": piece });
  keepKeys(root);
  host.append(root);
  const stage = new Stage(root);
  PIECES[piece](stage, options);
  return () => stage.close();
}

/** On a page of the site, bring every still to life. */
export function mountAll() {
  for (const host of document.querySelectorAll("div[data-btrw-piece]")) {
    if (!(host instanceof HTMLElement)) continue;
    const { btrwPiece = "", options = "{}" } = host.dataset;
    mount(host, btrwPiece, { ...JSON.parse(options), address: true });
  }
}

/** What anywidget calls. @param {{ model: { get(name: string): any }, el: HTMLElement }} view */
export const render = ({ model, el }) => mount(el, model.get("piece"), model.get("options"));
