// Light the section that is being read. The theme's own spy is misled by nested sections.
"use strict";

{
  document.body.removeAttribute("data-bs-spy"); // It would start when the page has loaded.
  const entries = [...document.querySelectorAll(".bd-toc-nav a")].map((link) => ({
    link,
    place: document.getElementById(link.getAttribute("href")?.slice(1) ?? ""),
  }));
  const box = document.querySelector(".bd-sidebar-secondary");

  const light = () => {
    const atEnd = scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
    const line = atEnd ? innerHeight : 140; // a little below where a link puts a heading
    const passed = entries.filter(({ place }) => place && place.getBoundingClientRect().top < line);
    const current = passed.at(-1)?.link;
    for (const { link } of entries) {
      link.classList.toggle("active", link === current);
      link.parentElement?.classList.toggle("active", link.parentElement.contains(current ?? null));
      if (link === current) link.setAttribute("aria-current", "location");
      else link.removeAttribute("aria-current");
    }
    if (!current || !box) return;
    const { top, bottom } = current.getBoundingClientRect();
    if (top < 60 || bottom > innerHeight - 20) box.scrollTop += top - innerHeight / 2;
  };
  addEventListener("scroll", light, { passive: true });
  light();

  // On a phone the box lies over the text, so a tap must also shut it.
  for (const { link } of entries) {
    link.addEventListener("click", () => {
      for (const toggle of document.querySelectorAll("input")) {
        if (toggle.matches(".sidebar-toggle")) toggle.checked = false;
      }
    });
  }
}
