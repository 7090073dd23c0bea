// A saved notebook links to the site, and installs the package from it. Only the browser
// knows for certain where the site is, so it writes the address in as it saves. This
// page's own notebook also gets the reader's edits.
"use strict";

{
  /** The last part of an address, without its ending. @param {{ pathname: string }} address */
  const stem = ({ pathname }) => pathname.replace(/^.*\/|\.\w+$/g, "");

  /** @param {string} text this page's notebook */
  const withEdits = (text) => {
    /** @type {import("./btrw-memory.js").Memory} */
    const memory = Reflect.get(window, "btrwMemory");
    const notebook = JSON.parse(text);
    for (const cell of notebook.cells) {
      const source = cell.cell_type === "code" ? memory.edit(cell.id) : undefined;
      // The stored output is that of the book's code.
      if (source !== undefined) Object.assign(cell, { source, outputs: [], execution_count: null });
    }
    return JSON.stringify(notebook, null, 1);
  };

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
      const saved = stem(link) === stem(location) ? withEdits(mended) : mended;
      address = URL.createObjectURL(new Blob([saved], { type: "application/octet-stream" }));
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
