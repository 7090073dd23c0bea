// The pinned run: one that stays in the plots, to be compared with the next.

import { Experiment } from "../core/experiment.js";
import { linkOf, settingsOf, usesGamma } from "../core/settings.js";
import { Mistake } from "../core/tokens.js";
import { element } from "./controls.js";
import { summaryOf } from "./results.js";
import { asRun } from "./takeaway.js";

/** @import { Fields, Settings } from "../core/settings.js" */

export class Pin {
  note = element("p", { class: "btrw-sim-pinned" });
  /** What the address should say is pinned. @type {Settings | undefined} */
  settings;
  /** The pinned run, once it has results to give. @type {Experiment | undefined} */
  run;
  /** What is left to do of a run that a link has pinned. @type {Iterator<unknown> | undefined} */
  #task;

  /** Pin a finished run, or nothing. @param {Experiment} [run] */
  hold(run) {
    this.run = run;
    this.settings = run && asRun(run);
    this.#task = undefined;
    this.#describe(run ? summaryOf(run) : "");
  }

  /** Pin what an address names, or nothing. `catchUp` then runs it. @param {Fields} [fields] */
  restore(fields) {
    if (this.holds(fields)) return;
    this.hold();
    if (fields) this.#task = this.#repeat(fields);
    this.#task?.next(); // As far as reading its settings.
  }

  /** @param {Fields} [fields] */
  holds(fields) {
    return (fields && linkOf(fields)) === (this.settings && linkOf(this.settings));
  }

  /** An edit may interrupt this, and the next call goes on from there. */
  *catchUp() {
    while (this.#task && !this.#task.next().done) yield;
  }

  /** @param {Fields} fields */
  *#repeat(fields) {
    try {
      this.settings = settingsOf(fields);
      const run = new Experiment(this.settings);
      this.#describe("It is still to be run.");
      yield;
      yield* run.run();
      this.hold(run);
    } catch (error) {
      this.hold();
      if (!(error instanceof Mistake)) throw error;
      this.note.append(`The link’s pinned run is left out. ${error.message}`);
    }
  }

  /** @param {string} result */
  #describe(result) {
    this.note.replaceChildren();
    if (!this.settings) return;
    const { rule, gamma } = this.settings;
    const formula = usesGamma(rule) ? `${rule}, gamma = ${gamma}` : rule;
    this.note.append("Pinned: ", element("code", {}, formula), `. ${result}`);
  }
}
