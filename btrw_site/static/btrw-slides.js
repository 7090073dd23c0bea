// Start a deck. The scripts of btrw_site/slides/web have set up its parts.
"use strict";

{
  const { Reveal, RevealNotes } = /** @type {any} */ (window);

  const address = new URL(location.href);
  // These ask reveal.js for its own layout for paper. A deck prints as it is, a slide a page.
  if (/print-pdf|view=print/i.test(address.search)) address.search = "";
  // A frame of the speaker's window must wait to be told the place. The one in its address
  // is counted from 0, and has no step, so the frame would pull the projected deck back.
  if (address.searchParams.has("receiver")) address.hash = "";
  if (address.href !== location.href) history.replaceState(null, "", address);

  Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 4,
    center: false,
    hash: true,
    hashOneBasedIndex: true,
    fragmentInURL: true,
    slideNumber: "c/t",
    controlsTutorial: false,
    transition: "none",
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
}
