// Whatever scrolls sideways must be reachable from the keyboard, also in an opened fold.
"use strict";

{
  const watcher = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  document
    .querySelectorAll("article :is(pre, div.math, .output, .pst-scrollable-table-container)")
    .forEach((element) => watcher.observe(element));
}
