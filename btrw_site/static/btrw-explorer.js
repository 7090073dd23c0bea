// An explorer on the static site: each setting of the controls has one ready-made frame.
"use strict";

document.querySelectorAll(".btrw-explorer").forEach((root) => {
  const FRAME_MS = 320;
  const frames = JSON.parse(root.dataset.frames);
  const image = root.querySelector("img");
  const status = root.querySelector(".btrw-status");
  const controls = [...root.querySelectorAll(".btrw-control")].map((row) => ({
    texts: JSON.parse(row.dataset.texts),
    input: row.querySelector("input, select"),
    readout: row.querySelector(".btrw-value"),
    button: row.querySelector(".btrw-play"),
  }));
  const loading = new Map();
  let playing = null;

  const wanted = () =>
    frames[controls.reduce((n, c) => n * c.texts.length + Number(c.input.value), 0)];

  function load(url) {
    if (!loading.has(url)) {
      const frame = new Image();
      const loaded = new Promise((resolve, reject) => {
        frame.onload = () => resolve(frame); // Holding the frame keeps it in memory.
        frame.onerror = reject;
      });
      loaded.catch(() => loading.delete(url)); // The next move tries again.
      loading.set(url, loaded);
      frame.src = url;
    }
    return loading.get(url);
  }

  function showValues() {
    for (const { input, readout, texts } of controls) {
      if (!readout) continue;
      readout.textContent = texts[input.value];
      input.setAttribute("aria-valuetext", texts[input.value]);
    }
  }

  // The old frame stays until the new one is ready, and a late one is not shown.
  async function update() {
    showValues();
    root.dispatchEvent(new Event("btrw-setting"));
    const url = wanted();
    try {
      await load(url);
      if (url !== wanted()) return;
      image.src = url;
      status.textContent = "";
    } catch {
      if (url !== wanted()) return;
      status.textContent = "This frame did not load, so the picture is out of date.";
      pause();
    }
  }

  function pause() {
    if (playing) playing.button.textContent = "Play";
    playing = null;
  }

  async function play({ input, button }) {
    const run = (playing = { button });
    button.textContent = "Pause";
    while (playing === run) {
      input.value = input.value === input.max ? 0 : Number(input.value) + 1;
      await Promise.all([update(), new Promise((go) => setTimeout(go, FRAME_MS))]);
      if (playing === run && input.value === input.max) pause();
    }
  }

  for (const control of controls) {
    control.input.disabled = false;
    control.input.addEventListener("input", () => {
      if (control.button) pause();
      update();
    });
    if (!control.button) continue;
    control.button.disabled = false;
    control.button.addEventListener("click", () => {
      const wasPlaying = playing?.button === control.button;
      pause();
      if (!wasPlaying) play(control);
    });
  }
  showValues();

  // Nothing but the opening frame is fetched until the reader reaches for a control.
  const prefetch = () => frames.forEach(load);
  for (const event of ["pointerdown", "focusin"]) {
    root.querySelector(".btrw-controls").addEventListener(event, prefetch, { once: true });
  }
});
