// Rank the book's sections for a query, and link each to the paragraph that matches best.
"use strict";

{
  /** @typedef {{id: string, text: string, names: string}} Paragraph */
  /** @typedef {{page: string, book: string, id: string, title: string, weight: number, texts: Paragraph[]}} Section */
  const page = /** @type {any} */ (window);
  /** @type {Section[]} */
  const sections = page.btrwSections;
  const query = (new URLSearchParams(location.search).get("q") ?? "").slice(0, 200);
  const stemmer = new page.Stemmer(); // Sphinx's, from language_data.js
  const WORD = /[\p{L}\p{N}]+(?:\.\d+)?(?:[-–'’]\p{L}+)*/gu;
  const SMALL = new Set("a an and are does do for how in is of on the to what why".split(" "));
  const GREEK = new Map(Object.entries({ γ: "gamma", ν: "nu", λ: "lambda", θ: "theta", ρ: "rho" }));
  /** @type {Map<string, string[]>} */
  const known = new Map();

  /** A word's stem with its hyphens closed up, then the stems of its parts. @param {string} word */
  const stems = (word) => {
    let found = known.get(word);
    if (!found) {
      const bare = word.toLowerCase().normalize("NFD").replace(/\p{M}|['’]s$/gu, "");
      const parts = (GREEK.get(bare) ?? bare).replace(/iz(?=e|at|ing)/, "is").split(/[-–]/);
      found = [parts.join(""), ...(parts.length > 1 ? parts : [])].map((p) => stemmer.stemWord(p));
      known.set(word, found);
    }
    return found;
  };

  /** @param {string} text */
  const wordsIn = (text) => (text.match(WORD) ?? []).filter((word) => !SMALL.has(word.toLowerCase()));
  /** @param {string} text */
  const stemsIn = (text) => wordsIn(text).flatMap(stems);

  const index = sections.map((section) => ({
    section,
    title: stemsIn(section.title),
    book: stemsIn(section.book),
    texts: section.texts.map((p) => ({ p, words: stemsIn(p.text), names: p.names.split(" | ").map(stemsIn) })),
  }));
  const vocabulary = new Set([...known.values()].flat());

  /** For each word of the query, the stems that count as a match. */
  const wanted = wordsIn(query)
    .map(stems)
    .flatMap(([whole, ...parts]) => (parts.length ? parts : [whole]).map((stem) => [stem, whole]))
    .map((forms) =>
      forms.some((form) => vocabulary.has(form))
        ? forms
        : [...vocabulary].filter((stem) => stem.startsWith(forms[0])),
    );

  const rank = () => {
    /** The share of the query that these words hold. @param {string[]} words */
    const share = (words) =>
      wanted.filter((forms) => words.some((word) => forms.includes(word))).length / wanted.length;
    /** How often they hold the whole query, in order. @param {string[]} words */
    const phrases = (words) =>
      words.filter((_, at) => wanted.every((forms, i) => forms.includes(words[at + i]))).length;
    return index
      .filter(({ title, texts }) => share([...title, ...texts.flatMap((t) => t.words)]) === 1)
      .map(({ section, title, book, texts }) => {
        const scores = texts.map(({ words, names }) => {
          const naming = names.filter(phrases);
          const defines = naming.some((name) => name.length === wanted.length);
          return 2 * share(words) ** 2 + Math.min(phrases(words), 1) + (defines ? 10 : naming.length ? 5 : 0);
        });
        const best = Math.max(...scores);
        const heading = 7 * share(title) ** 3;
        const mentions = Math.log1p(texts.reduce((sum, t) => sum + phrases(t.words), 0));
        const { p } = texts[scores.indexOf(best)];
        const anchor = heading === 7 || best === 0 ? section.id : p.id;
        const subject = share(book) === 1 ? 6 : 0; // The whole chapter is about it.
        const isCode = /\w[_.][a-z]/.test(query) && section.id.endsWith(query.trim());
        const score = (isCode ? 9 : section.weight) * (heading + best + mentions + subject);
        return { section, p, anchor, score };
      })
      .sort((a, b) => b.score - a.score);
  };

  /** The words round the first match, with every match marked. @param {string} text @param {string[]} forms */
  const snippet = (text, forms) => {
    const hits = [...text.matchAll(WORD)].filter(([w]) => stems(w).some((s) => forms.includes(s)));
    const start = text.lastIndexOf(" ", (hits[0]?.index ?? 0) - 90) + 1;
    const end = (text + " ").indexOf(" ", Math.min(start + 240, text.length));
    const line = document.createElement("p");
    let done = start;
    if (start) line.append("…");
    for (const hit of hits.filter((h) => h.index < end)) {
      const mark = document.createElement("mark");
      mark.textContent = hit[0];
      line.append(text.slice(done, hit.index), mark);
      done = hit.index + hit[0].length;
    }
    line.append(text.slice(done, end), end < text.length ? "…" : "");
    return line;
  };

  const results = wanted.length ? rank() : [];
  for (const field of document.querySelectorAll("input")) if (field.name === "q") field.value = query;
  for (const { section, p, anchor } of results) {
    const item = document.createElement("li");
    const link = item.appendChild(document.createElement("a"));
    link.href = `${section.page}.html#${anchor}`;
    link.textContent = section.title;
    item.appendChild(document.createElement("small")).textContent = section.book;
    item.append(snippet(p.text, wanted.flat()));
    document.getElementById("search-results")?.append(item);
  }
  const count = ["No section holds", "One section holds"][results.length] ?? `${results.length} sections hold`;
  if (query) document.getElementById("search-summary")?.append(`${count} “${query}”.`);
}
