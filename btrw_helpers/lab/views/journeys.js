// Lazy journeys pile up, and a rare giant throws their running mean about.

import { Coin, freshSeed } from "../core/coin.js";
import { grouped } from "../core/settings.js";
import { lazyJourney } from "../core/walk.js";
import { button, controlRow, element, menu, percentText } from "./controls.js";
import { Plot, upTo } from "./plot.js";

/** @import { Stage } from "./stage.js" */
/** @typedef {{ y: number, mean: number, shares: number[] }} LazyLaw shares: of 2^k ≤ m < 2^(k+1) */

/** A sample of journeys at one record, kept only as far as the pictures need it. */
class Pile {
  count = 0;
  total = 0;
  longest = 0;
  coin = new Coin(freshSeed());
  /** @type {number[]} */ counts = [];
  /** @type {number[]} */ means = [];

  /** @param {LazyLaw} law */
  constructor(law) {
    this.y = law.y;
    this.bins = law.shares.map(() => 0);
  }

  /** @param {number} count */
  growTo(count) {
    while (this.count < count) {
      const m = lazyJourney(this.y, this.coin),
        before = this.total / this.count;
      // The curve needs a corner on each side of a jump, and few elsewhere.
      const jump = m > 0.01 * this.total;
      if (jump && this.count) this.mark(before);
      this.count++;
      this.total += m;
      this.longest = Math.max(this.longest, m);
      this.bins[Math.min(31 - Math.clz32(m), this.bins.length - 1)]++;
      const due = this.count > 1.01 * this.counts[this.counts.length - 1];
      if (jump || due || this.count === count) this.mark(this.total / this.count);
    }
  }

  /** @param {number} mean */
  mark(mean) {
    this.counts.push(this.count);
    this.means.push(mean);
  }
}

/** @param {Stage} stage @param {{ alt: string, laws: LazyLaw[], most: number }} options */
export function journeys(stage, { alt, laws, most }) {
  const heap = new Plot("journeys", "A histogram of the journeys' lengths.", [
    ["exact", "ink"],
    ["the longest", "accent", "bar"],
  ]);
  const running = new Plot("running mean", alt, [["true mean", "ink", "dash"]]);
  let law = laws[laws.length - 1],
    pile = new Pile(law),
    wanted = 0;
  /** @type {Pile[]} */
  let earlier = [];

  /** @param {number} count */
  function grow(count) {
    wanted = Math.min(count, most);
    pile.growTo(Math.floor(wanted));
    if (wanted === most) stage.play(false);
    stage.redraw();
  }

  /** @param {number} count */
  function again(count) {
    earlier = pile.y === law.y && pile.count ? [...earlier.slice(-4), pile] : [];
    pile = new Pile(law);
    grow(count);
  }

  stage.rewind = () => pile.count === most && again(1);
  stage.tick = (seconds) => grow(wanted + Math.min(seconds * Math.max(6, 0.7 * wanted), 500));
  stage.draw = () => {
    const { count, total, longest, bins } = pile,
      edges = upTo(bins.length + 1).map((k) => 2 ** k);
    const lengths = { from: 1, to: edges[bins.length], log: true };
    heap.axes(lengths, { from: 0.5, to: most, log: true }, "length m");
    const top = bins.findLastIndex((n) => n > 0);
    heap.bars(
      edges,
      bins.map((n, k) => (k === top ? 0 : n)),
      "lazy",
    );
    heap.bars(
      edges,
      bins.map((n, k) => (k === top ? n : 0)),
      "accent",
      1,
    );
    const middles = law.shares.map((_, k) => 2 ** (k + 0.5));
    heap.line(
      middles,
      law.shares.map((share) => share * count),
      "ink",
      { width: 1.3 },
    );

    const sizes = { from: 1, to: most, log: true };
    running.axes(sizes, { from: 1, to: 30 * law.mean, log: true }, "journeys so far");
    for (const old of earlier)
      running.line(old.counts, old.means, "muted", { width: 1, alpha: 0.5 });
    running.line([1, most], [law.mean, law.mean], "ink", { width: 1.3, dash: [5, 4] });
    running.line(pile.counts, pile.means, "lazy", { width: 2.2 });
    running.dots([{ t: count, value: total / count }], "lazy", { radius: 4 });
    stage.say(
      `After ${grouped(count)} ${count > 1 ? "journeys" : "journey"} the mean is ` +
        `${(total / count).toFixed(1)}, and the true mean is ${law.mean}. The longest, ` +
        `${grouped(longest)}, makes up ${percentText(longest / total)} of the total.`,
    );
  };

  const records = menu(
    "y",
    laws.map(({ y }) => `${y}`),
    laws.length - 1,
    (index) => {
      law = laws[index];
      again(10);
    },
  );
  const more = button("+10", () => {
    stage.rewind();
    grow(pile.count + 10);
  });
  more.title = "Ten more journeys";
  stage.root.append(
    element("div", { class: "btrw-sim-grid" }, heap.panel, running.panel),
    controlRow(
      records.label,
      more,
      stage.runButton,
      button("Again", () => again(10)),
      stage.screenButton,
    ),
    stage.status,
  );
  again(10);
}
