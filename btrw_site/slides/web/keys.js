// Every key belongs to the deck, except the few that the control in use has a need of.
"use strict";

{
  const { Reveal } = /** @type {any} */ (window);
  /** Each kind of control, and the keys that it keeps. @type {[string, RegExp][]} */
  const KEPT = [
    ["input[type=text], textarea", /^(?!PageUp|PageDown|Escape)/],
    ["input, select", /^(Arrow|Home|End|Enter)/],
    ["button, summary", /^( |Enter)$/],
  ];
  const MOVES_THE_FOCUS = /^(Tab|Shift|Control|Alt|Meta)$/;

  const focusedControl = () => {
    const focused = document.activeElement;
    return focused instanceof HTMLElement && focused.closest("figure") ? focused : undefined;
  };

  /** @param {KeyboardEvent} event */
  const share = (event) => {
    const control = focusedControl();
    if (!control || MOVES_THE_FOCUS.test(event.key)) return;
    if (KEPT.find(([kind]) => control.matches(kind))?.[1].test(event.key)) return;
    control.blur();
    event.stopPropagation();
    // Escape only leaves the control. Any other key is sent again, now that nothing has the focus.
    if (event.key === "Escape" || !document.dispatchEvent(new KeyboardEvent("keydown", event))) {
      event.preventDefault();
    }
  };

  Reveal.configure({ keyboardCondition: () => !focusedControl() });
  addEventListener("keydown", share, true);

  // Space presses a button that was reached by Tab. After a click or a tap it turns the page.
  addEventListener("click", ({ detail: clicks }) => {
    if (clicks && focusedControl()?.matches("button, summary")) focusedControl()?.blur();
  });
  // In the speaker's window, a click on the notes leaves the control too.
  if (parent !== window) addEventListener("blur", () => focusedControl()?.blur());

  // A piece that fills the screen would hide whatever the deck does next.
  for (const change of ["slidechanged", "fragmentshown", "fragmenthidden", "paused", "overviewshown"]) {
    Reveal.on(change, () => {
      focusedControl()?.blur();
      if (document.fullscreenElement?.closest("figure")) document.exitFullscreen();
    });
  }
}
