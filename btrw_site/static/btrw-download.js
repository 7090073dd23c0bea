// A saved notebook links to the site, and installs the package from it. Only the browser
// knows for certain where the site is, so it writes the address in as it saves.
"use strict";

{
  /** @param {HTMLAnchorElement} link a link to a notebook in the site's notebooks/ */
  const save = async (link) => {
    let address = link.href;
    try {
      const response = await fetch(link.href);
      const text = await response.text();
      const built = JSON.parse(text).metadata.btrw.site;
      const here = new URL("..", link.href).href;
      // Only where it opens a link or a string: "./../" is also a part of "../../".
      const mended = text.replaceAll(`](${built}`, () => `](${here}`).replaceAll(`"${built}`, () => `"${here}`);
      address = URL.createObjectURL(new Blob([mended], { type: "application/octet-stream" }));
    } catch {
      // The browser then saves the file as it was built, or says why it cannot.
    }
    const saver = document.createElement("a");
    saver.href = address;
    saver.download = link.pathname.slice(link.pathname.lastIndexOf("/") + 1);
    saver.click();
  };

  for (const link of document.querySelectorAll("a")) {
    if (!link.matches("[download][href$='.ipynb']") || link.protocol === "file:") continue;
    link.addEventListener("click", (event) => {
      event.preventDefault();
      save(link);
    });
  }
}
