// The figure in the speaker's window is a remote control for the projected one.
//
// Only the projected figure runs, so the lecturer sees the very walker that the class sees.
// The speaker's copy passes on whatever she does to a control, and keeps asking how the
// projected figure looks. So either window may be opened, or reloaded, at any time. They
// talk by messages, since two pages that are opened from files may not touch each other.
"use strict";

{
  const { Reveal } = /** @type {any} */ (window);
  const ASK_EVERY_MS = 80;
  const CONTROLS = "input, select, button";

  /**
   * From the speaker: a slide, perhaps something done to one of its controls, and a count of
   * such acts, which comes back in the reply.
   * @typedef {{ control: number, type: string, value: string }} Act
   * @typedef {{ slide: number, acts: number, act?: Act }} Request
   * @typedef {Request & { html: string, values: string[], pictures: ImageBitmap[] }} Reply
   */

  /** @param {number} slide @returns {HTMLElement} */
  const figureOn = (slide) => Reveal.getSlide(slide).querySelector("figure");
  /** @param {Element} figure */
  const controlsOf = (figure) =>
    /** @type {HTMLInputElement[]} */ ([...figure.querySelectorAll(CONTROLS)]);
  /** @param {Element} figure */
  const canvasesOf = (figure) => [...figure.querySelectorAll("canvas")];

  /** In the projected window. @param {Request} request @param {Window} speaker */
  const answer = async (request, speaker) => {
    const figure = figureOn(request.slide);
    if (request.act) {
      const { control, type, value } = request.act;
      const target = controlsOf(figure)[control];
      if (type !== "click") target.value = value;
      target.dispatchEvent(new Event(type, { bubbles: true }));
    }
    const html = figure.outerHTML;
    const values = controlsOf(figure).map(({ value }) => value);
    const pictures = await Promise.all(canvasesOf(figure).map((one) => createImageBitmap(one)));
    speaker.postMessage({ btrw: { ...request, html, values, pictures } }, "*", pictures);
  };

  /**
   * Make `copy` like `model`. Its elements are kept, since one may be a slider in mid-drag.
   * Classes are left alone, for they say which of this window's steps are showing.
   * @param {Node} copy @param {Node} model
   */
  const imitate = (copy, model) => {
    if (!(copy instanceof Element && model instanceof Element)) {
      if (copy.nodeValue !== model.nodeValue) copy.nodeValue = model.nodeValue;
      return;
    }
    for (const name of new Set([...copy.getAttributeNames(), ...model.getAttributeNames()])) {
      const value = model.getAttribute(name);
      if (name === "class" || value === copy.getAttribute(name)) continue;
      if (value === null) copy.removeAttribute(name);
      else copy.setAttribute(name, value);
    }
    const outline = (/** @type {Node} */ node) => [...node.childNodes].map((n) => n.nodeName).join();
    if (outline(copy) !== outline(model)) copy.replaceChildren(...model.childNodes);
    else copy.childNodes.forEach((child, i) => imitate(child, model.childNodes[i]));
  };

  /** In the speaker's window. @param {Reply} reply */
  const show = ({ slide, html, values, pictures }) => {
    const figure = figureOn(slide);
    imitate(figure, new DOMParser().parseFromString(html, "text/html").body.children[0]);
    controlsOf(figure).forEach((control, i) => {
      if (control.value !== values[i]) control.value = values[i];
    });
    canvasesOf(figure).forEach((canvas, i) => {
      canvas.width = pictures[i].width; // This also clears it.
      canvas.getContext("2d")?.drawImage(pictures[i], 0, 0);
      pictures[i].close();
    });
  };

  const becomeRemoteControl = () => {
    document.body.classList.add("btrw-remote");
    // A clone has no listeners, so nothing in it runs.
    for (const figure of document.querySelectorAll("figure")) figure.replaceWith(figure.cloneNode(true));
    let acts = 0;
    /** @param {Act} [act] */
    const ask = (act) => {
      if (!Reveal.getCurrentSlide().querySelector(`figure :is(${CONTROLS})`)) return;
      if (act) acts++;
      parent.opener?.postMessage({ btrw: { slide: Reveal.getIndices().h, acts, act } }, "*");
    };
    for (const [type, kind] of [["click", "button"], ["input", "input, select"], ["change", "select"]]) {
      addEventListener(type, ({ target }) => {
        if (!(target instanceof HTMLElement && target.matches(`figure :is(${kind})`))) return;
        const control = /** @type {HTMLInputElement} */ (target);
        const all = controlsOf(figureOn(Reveal.getIndices().h));
        ask({ control: all.indexOf(control), type, value: control.value });
      });
    }
    addEventListener("message", ({ data, source }) => {
      // A reply from before her latest act would put the slider back.
      if (source === parent.opener && data?.btrw?.acts === acts) show(data.btrw);
    });
    setInterval(() => ask(), ASK_EVERY_MS);
  };

  Reveal.on("ready", () => {
    // The speaker's window has two frames. reveal.js gives this setting to the present slide's.
    if (Reveal.isSpeakerNotes() && Reveal.getConfig().postMessageEvents) becomeRemoteControl();
  });
  addEventListener("message", ({ data, source }) => {
    const sender = /** @type {Window | null} */ (source);
    if (data?.btrw && sender?.parent?.opener === window && Reveal.isReady?.()) answer(data.btrw, sender);
  });
}
