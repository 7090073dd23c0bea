// Elements, controls, and numbers as text. Whatever is shown goes in as text, never as HTML.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  made.append(...children);
  return made;
}

/** On a slide, a drag along the row must not turn the page. @param {(Node | string)[]} children */
export const controlRow = (...children) =>
  element("div", { class: "btrw-sim-row", "data-prevent-swipe": "" }, ...children);

/** @param {string} text @param {() => void} act */
export function button(text, act) {
  const made = element("button", { type: "button" }, text);
  made.addEventListener("click", act);
  return made;
}

/**
 * @param {string} name @param {Record<"min" | "max" | "step" | "value", number>} range
 * @param {(value: number) => string} describe @param {(value: number) => void} act
 */
export function slider(name, range, describe, act) {
  const input = element("input", { type: "range", "aria-label": name, ...range });
  const reading = element("b", { "aria-hidden": "true" });
  const show = (/** @type {number} */ value) => {
    input.value = `${value}`;
    input.setAttribute("aria-valuetext", (reading.textContent = describe(value)));
  };
  input.addEventListener("input", () => {
    show(input.valueAsNumber);
    act(input.valueAsNumber);
  });
  show(range.value);
  return {
    label: element("label", { class: "btrw-sim-slider" }, name, reading, input),
    input,
    show,
  };
}

/** For γ. @param {number} value @param {number} step @param {(gamma: number) => void} act */
export const nerveSlider = (value, step, act) =>
  slider("γ", { min: -1, max: 1, step, value }, (gamma) => signedText(gamma.toFixed(2)), act);

/**
 * @param {string} name @param {string[]} texts @param {number} chosen
 * @param {(index: number) => void} act
 */
export function menu(name, texts, chosen, act) {
  const options = texts.map((text) => element("option", {}, text));
  const select = element("select", { "aria-label": name }, ...options);
  select.selectedIndex = chosen;
  select.addEventListener("change", () => act(select.selectedIndex));
  return { label: element("label", {}, name, select), select };
}

/** With a true minus sign. @param {number | string} value */
export const signedText = (value) => `${value}`.replace("-", "−");

/** The decimal places, two or more, at which a chance does not pass for 0 or 1. */
function placesFor(/** @type {number} */ chance) {
  const margin = Math.min(chance, 1 - chance);
  return margin > 0 && margin < 0.006 ? Math.ceil(-Math.log10(margin) - 1e-9) : 2;
}

/** @param {number} chance */
export const chanceText = (chance) => chance.toFixed(placesFor(chance));

/** @param {number} share */
export const percentText = (share) => `${(100 * share).toFixed(placesFor(share) - 2)}%`;

/** @param {number} gamma */
export const temper = (gamma) => (gamma < 0 ? "timorous" : gamma > 0 ? "bold" : "neutral");

/**
 * A measurement, to two figures of its error, and the exact value to as many places.
 * @param {{ value: number, error: number }} mean
 */
export function measured({ value, error }, exact = NaN) {
  const places = error > 1e-7 ? Math.min(Math.max(1 - Math.floor(Math.log10(error)), 0), 6) : 3;
  const fixed = (/** @type {number} */ number) =>
    number.toFixed(places).replace(/^-(?=[0.]+$)/, "");
  const text = `${fixed(value)}\u00a0±\u00a0${fixed(error)}`;
  return Number.isNaN(exact) ? text : `${text} (exact: ${fixed(exact)})`;
}
