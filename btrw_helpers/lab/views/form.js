// The controls that set an experiment.

import { DEFAULTS, usesGamma } from "../core/settings.js";
import { controlRow, element, menu, signedText, slider } from "./controls.js";

/** @import { Fields } from "../core/settings.js" */

const PRESETS = [
  ["the paper’s", DEFAULTS.rule],
  ["a fair coin", "0.5"],
  ["a constant", "0.8"],
  ["logarithmic", "1 / (1 + log(1 + y))"],
  ["a wall at 25", "0.5 if y < 25 else 0"],
  ["waves", "0.5 + 0.45 * sin(y / 3)"],
  ["fences", "0.02 if y % 10 == 0 else 0.9"],
  ["a change of heart", "y / (1 + y) if y < 100 else 1 / y"],
];

export class Form {
  gamma = DEFAULTS.gamma;

  /** @param {() => void} edited called at each keystroke @param {() => void} start */
  constructor(edited, start) {
    const field = (/** @type {string} */ name, /** @type {string} */ label) => {
      const input = element("input", {
        type: "text",
        name,
        "aria-label": label,
        autocomplete: "off",
        autocapitalize: "off",
        autocorrect: "off",
        spellcheck: "false",
      });
      input.addEventListener("input", edited);
      input.addEventListener("keydown", (event) => event.key === "Enter" && start());
      return input;
    };
    this.inputs = {
      rule: field("rule", "rule p(y)"),
      walkers: field("walkers", "walkers"),
      t: field("t", "time t"),
      seed: field("seed", "seed"),
    };
    this.presets = menu("preset", [...PRESETS.map(([name]) => name), "your own"], 0, (index) => {
      this.inputs.rule.value = PRESETS[index][1];
      start();
    });
    this.presets.select.options[PRESETS.length].disabled = true;
    const range = { min: -2, max: 2, step: 0.05, value: 0 };
    this.nerve = slider("gamma", range, signedText, (value) => {
      this.gamma = `${value}`;
      edited();
    });
    const { rule, walkers, t, seed } = this.inputs;
    const sizes = [walkers, t, seed].map((input) => element("label", {}, input.name, input));
    this.ruleRow = controlRow(
      element("label", { class: "btrw-sim-rule" }, "p(y) =", rule),
      this.presets.label,
    );
    this.sizeRow = controlRow(this.nerve.label, ...sizes);
  }

  /** @param {Fields} fields */
  fill(fields) {
    for (const name of /** @type {const} */ (["rule", "walkers", "t", "seed"])) {
      this.inputs[name].value = fields[name];
    }
    this.gamma = fields.gamma;
    this.nerve.show(+fields.gamma || 0);
  }

  /** What is typed. The menu and the slider are brought into line with it. @returns {Fields} */
  read() {
    const { rule, walkers, t, seed } = this.inputs,
      tied = usesGamma(rule.value);
    const preset = PRESETS.findIndex(([, text]) => text === rule.value);
    this.presets.select.selectedIndex = preset < 0 ? PRESETS.length : preset;
    this.nerve.input.disabled = !tied;
    const gamma = tied ? this.gamma : DEFAULTS.gamma;
    return { rule: rule.value, gamma, walkers: walkers.value, t: t.value, seed: seed.value };
  }
}
