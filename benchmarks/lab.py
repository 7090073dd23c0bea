"""The browser's walker against a plain loop, and the laboratory's longest pause."""

from collections.abc import Callable, Iterator
from typing import Any

from btrw_helpers.lab import _sources

from .browser import chromium
from .measure import Row, duration, figures

GAMMAS = (-1, 0, 0.25, 0.5)
T, WALKERS = 10**6, 1000

# The plain loop has its rule built in, and returns only the last record. The laboratory
# must first tabulate a typed formula, and it takes every moment at 20 times.
SCRIPT = _sources.script("""
window.plainLoop = ([gamma, t, walkers]) => Array.from({ length: walkers }, () => {
  let x = 0, y = 0, p = 0.5;
  for (let step = 0; step < t; step++) {
    const toss = Math.random();
    if (x !== y && x !== -y) x += 2 * +(toss < 0.5) - 1;
    else {
      x += (toss < p) === (x >= 0) ? 1 : -1;
      if (Math.abs(x) > y) p = 1 / (1 + (++y) ** -gamma);
    }
  }
  return y;
});
const experiment = (part) => ([gamma, t, walkers]) => {
  const run = new Experiment({ rule: DEFAULTS.rule, gamma, t, walkers, seed: 1 });
  const task = (function* () { yield* run[part](yield* hazardOf(run.p, t)); })();
  while (!task.next().done);
  return run.records;
};
window.simulate = experiment("simulate");
window.longestPause = ([gamma, t, walkers]) => new Promise((resolve) => {
  location.hash = linkOf({ rule: DEFAULTS.rule, gamma, t, walkers, seed: 1 });
  document.body.replaceChildren();
  const close = mount(document.body, "laboratory", { alt: "", address: true });
  let longest = 0, then = performance.now();
  const timer = setInterval(() => {
    longest = Math.max(longest, performance.now() - then);
    then = performance.now();
    if (document.querySelector("[data-state=running]")) return;
    clearInterval(timer);
    close();
    resolve(longest / 1000);
  });
});
""")


def _stopwatch(page: Any) -> Callable[[str, float, int], float]:
    """A function that gives the processor's seconds for each walker."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def clock() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(m["value"] for m in metrics if m["name"] == "ThreadTime")

    def seconds(function: str, gamma: float, walkers: int) -> float:
        start = clock()
        page.evaluate(f"settings => {function}(settings).length", [gamma, T, walkers])
        return (clock() - start) / walkers

    return seconds


def rows() -> Iterator[Row]:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 800, "height": 800}, offline=True)
        page.add_style_tag(content=_sources.style())
        page.add_script_tag(content=SCRIPT)
        seconds, gains, pauses = _stopwatch(page), [], []
        for gamma in GAMMAS:
            # By turns, so that whatever else the machine is doing falls on both.
            turns = [
                (seconds("plainLoop", gamma, 50), seconds("simulate", gamma, WALKERS))
                for _ in range(3)
            ]
            plain, ours = map(min, zip(*turns, strict=True))
            gains.append(f"{figures(plain / ours)}×")
            pauses.append(page.evaluate("s => longestPause(s)", [gamma, T, WALKERS]))
    yield "The laboratory, to t = 10⁶, against a plain loop", "; ".join(gains), ""
    yield "… the page's longest pause, by the clock", duration(max(pauses)), ""
