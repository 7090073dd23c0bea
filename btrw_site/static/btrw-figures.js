// What surrounds an explorer: a link to it as it is set, and a full screen.
// A setting's link reads ?figure-5-2=0.25&figure-5-2=1000#figure-5-2
"use strict";

{
  /** @param {string} textContent @param {string} className @param {() => void} onclick */
  const buttonOf = (textContent, className, onclick) =>
    Object.assign(document.createElement("button"), { type: "button", textContent, className, onclick });

  /** Obey the page's address, and return the link to the present setting. @param {Element} figure */
  const linkSetting = (figure) => {
    const controls = [...figure.querySelectorAll(".btrw-control")].map((row) => ({
      input: /** @type {HTMLInputElement} */ (row.querySelector("input, select")),
      texts: /** @type {string[]} */ (JSON.parse(row.getAttribute("data-texts") ?? "")).map((text) =>
        text.replaceAll("−", "-"),
      ),
    }));
    const link = () => {
      const setting = controls.map(({ input, texts }) => [figure.id, texts[Number(input.value)]]);
      return `?${new URLSearchParams(setting)}#${figure.id}`;
    };
    figure.addEventListener("btrw-setting", () => {
      figure.querySelector(".btrw-self")?.setAttribute("href", link());
      figure.querySelector(".btrw-copied")?.replaceChildren();
    });
    const wanted = new URLSearchParams(location.search).getAll(figure.id);
    controls.forEach(({ input, texts }, i) => {
      if (!texts.includes(wanted[i])) return;
      input.value = String(texts.indexOf(wanted[i]));
      input.dispatchEvent(new Event("input", { bubbles: true }));
    });
    return link;
  };

  /** The button, after the place where it reports. @param {() => string} link */
  const copier = (link) => {
    const note = Object.assign(document.createElement("span"), { className: "btrw-copied", role: "status" });
    const copy = async () => {
      const address = new URL(link(), location.href).href;
      try {
        await navigator.clipboard.writeText(address);
        note.textContent = "Copied, with this setting.";
      } catch {
        const text = Object.assign(document.createElement("span"), { textContent: address });
        note.replaceChildren("Copy from here: ", text);
        getSelection()?.selectAllChildren(text);
      }
    };
    // It lies over the picture, so it goes at the next touch.
    addEventListener("pointerdown", ({ target }) => {
      if (!(target instanceof Node && note.contains(target))) note.replaceChildren();
    });
    return [note, buttonOf("Copy link", "btrw-copy", copy)];
  };

  /** @param {Element} figure */
  const screenButton = (figure) => {
    const button = buttonOf("", "btrw-screen", () => {
      if (document.fullscreenElement) document.exitFullscreen();
      else figure.requestFullscreen();
    });
    button.title = button.ariaLabel = "Full screen";
    button.hidden = !document.fullscreenEnabled;
    return button;
  };

  for (const figure of document.querySelectorAll(".btrw-explorer")) {
    const tools = Object.assign(document.createElement("div"), { className: "btrw-tools" });
    tools.append(...(figure.id ? copier(linkSetting(figure)) : []), screenButton(figure));
    const panel = /** @type {HTMLElement} */ (figure.querySelector(".btrw-controls"));
    panel.append(tools);
    // What a control uses is not for the slides around it.
    panel.toggleAttribute("data-prevent-swipe");
    panel.addEventListener("keydown", (event) => {
      const used = event.target instanceof HTMLButtonElement ? /^( |Enter)$/ : /^(?!Escape)/;
      if (used.test(event.key)) event.stopPropagation();
    });
  }
}
