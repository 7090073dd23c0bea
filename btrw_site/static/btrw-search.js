// Find the book's sections for a query, and link each to the paragraph that matches best.
// Lunr ranks them. This file says what a word is, and which words mean the same.
"use strict";

{
  /** @typedef {{id: string, text: string, names: string}} Paragraph */
  /** @typedef {{page: string, book: string, id: string, title: string}} Place */
  /** @typedef {Place & {weight: number, texts: Paragraph[]}} Section */
  /** @typedef {Place & {text: string}} Hit */
  const { lunr, btrwSections, btrwNumbered } = /** @type {any} */ (window);
  /** @type {Section[]} */
  const sections = btrwSections;
  /** @type {Hit[]} */
  const numbered = btrwNumbered;
  const WORD = /[\p{L}\p{N}]+(?:\.\d+)?(?:[-–'’]\p{L}+)*/gu;
  const SMALL = new Set("a an and are does do for how in is of on the to what why".split(" "));
  /** What others write, and what the book does. @type {[RegExp, string][]} */
  const SYNONYMS = Object.entries({
    CLT: "central limit theorem",
    LLN: "law of large numbers",
    MSD: "mean squared displacement",
    MLE: "maximum likelihood",
    "[PM]GF": "generating function",
    "SRW|simple random walk": "fair walk",
    "IID|i\\.i\\.d": "independent",
    PDF: "density",
    "distributions?": "law",
    "(?:hitting|exit)[- ]times?": "first passage time",
    "(?:master|Fokker[-– ]Planck) equations?": "forward equation",
    "optional sampling": "optional stopping",
    aging: "ageing",
  }).map(([theirs, ours]) => [new RegExp(`\\b(?:${theirs})\\b`, "gi"), ours]);
  const GREEK = new Map(Object.entries({ γ: "gamma", ν: "nu", λ: "lambda", θ: "theta", ρ: "rho" }));
  const KINDS = {
    result: "result theorem lemma proposition",
    equation: "equation eqn",
    ...Object.fromEntries(["definition", "exercise", "figure", "chapter"].map((kind) => [kind, kind])),
  };
  /** @type {Map<string, string[]>} */
  const known = new Map();

  /** A word's stem with its hyphens closed up, then the stems of its parts. @param {string} word */
  const stems = (word) => {
    let found = known.get(word);
    if (!found) {
      const bare = word.toLowerCase().normalize("NFD").replace(/\p{M}|['’]s$/gu, "");
      const parts = (GREEK.get(bare) ?? bare).replace(/iz(?=e|at|ing)/, "is").split(/[-–]/);
      found = [parts.join(""), ...(parts.length > 1 ? parts : [])].map(
        (part) => `${lunr.stemmer(new lunr.Token(part))}`,
      );
      known.set(word, found);
    }
    return found;
  };

  /** The stems of each word, in the book's own terms. @param {string} text */
  const wordsIn = (text) =>
    (SYNONYMS.reduce((ours, pair) => ours.replace(...pair), text).match(WORD) ?? [])
      .filter((word) => !SMALL.has(word.toLowerCase()))
      .map(stems);

  /** Lunr knows no phrases. So a name is a term too, whole and in pairs. @param {string[][]} words */
  const phrasesOf = (words) => {
    const parts = words.flatMap(([whole, ...rest]) => (rest.length ? rest : [whole]));
    return [`=${parts.join("")}`, ...parts.slice(1).map((part, i) => `${parts[i]}+${part}`)];
  };

  /** @param {string} text */
  const termsOfName = (text) => [...wordsIn(text).flat(), ...phrasesOf(wordsIn(text))];

  const builder = new lunr.Builder();
  builder.b(0); // A section that teaches several things is no worse at one of them.
  for (const [name, boost] of Object.entries({ title: 2, names: 2, defines: 1, book: 1, text: 1 })) {
    builder.field(name, { boost });
  }
  sections.forEach(({ title, book, texts, weight }, id) => {
    const names = texts.flatMap((p) => p.names.split(" | ")).filter(Boolean);
    const text = texts.flatMap((p) => wordsIn(p.text).flat());
    const fields = { title: termsOfName(title), names: names.flatMap(termsOfName), book: termsOfName(book) };
    const defines = names.map((name) => phrasesOf(wordsIn(name))[0]);
    builder.add({ id, text, defines, ...fields }, { boost: weight });
  });
  const index = builder.build();
  const vocabulary = new Set([...known.values()].flat());

  /** Each stem itself, or failing that the commonest that it begins, or nearly spells. */
  const corrected = (/** @type {string} */ term) => {
    if (vocabulary.has(term) || /\d/.test(term)) return term;
    const slips = [1, 2].filter((count) => term.length > 3 * count);
    for (const clause of [{ term: `${term}*` }, ...slips.map((editDistance) => ({ term, editDistance }))]) {
      /** @type {string[]} */
      const near = index.tokenSet.intersect(lunr.TokenSet.fromClause(clause)).toArray();
      const uses = (/** @type {string} */ one) => Object.keys(index.invertedIndex[one].text).length;
      const [best] = near.filter((one) => vocabulary.has(one)).sort((a, b) => uses(b) - uses(a));
      if (best) return best;
    }
    return term;
  };

  /** What "exercise 3.1", "eq. (4.3)" or "ch 3" names. @param {string} query */
  const lookUp = (query) => {
    const [, word, bracket, number] = /^\s*([a-z]*)\.?\s*(\(?)(\d+(?:\.\d+)?)/i.exec(query) ?? [];
    if (!number || !(word || number.includes("."))) return [];
    const start = word.toLowerCase() || (bracket && "equation");
    const ids = Object.entries(KINDS)
      .filter(([, names]) => names.split(" ").some((name) => name.startsWith(start)))
      .map(([kind]) => `${kind}-${number.replace(".", "-")}`);
    return numbered.filter(({ id }) => ids.includes(id));
  };

  /** @param {string[][]} words @returns {Hit[]} */
  const rank = (words) => {
    const wanted = words.flatMap(([whole, ...parts]) => (parts.length ? parts : [whole]));
    const { REQUIRED } = lunr.Query.presence;
    const found = index.query((/** @type {any} */ query) => {
      query.term(wanted, { presence: REQUIRED, fields: ["title", "names", "text"] });
      query.term(wanted, { fields: ["book"] });
      query.term(phrasesOf(words));
    });
    /** @param {string} text */
    const held = (text) => {
      const terms = new Set(termsOfName(text));
      return [...wanted, ...phrasesOf(words)].filter((term) => terms.has(term)).length;
    };
    return found.map((/** @type {{ ref: string }} */ { ref }) => {
      const section = sections[+ref];
      const scores = section.texts.map((p) => held(p.text) + Math.max(...p.names.split(" | ").map(held)));
      const best = Math.max(...scores),
        { id, text } = section.texts[scores.indexOf(best)];
      return { ...section, text, id: 2 * held(section.title) >= best ? section.id : id };
    });
  };

  /** The words round the first match, with every match marked. @param {string} text @param {string[]} forms */
  const snippet = (text, forms) => {
    const hits = [...text.matchAll(WORD)].filter(([w]) => wordsIn(w).flat().some((s) => forms.includes(s)));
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

  /** @param {string} typed */
  const show = (typed) => {
    const query = typed.slice(0, 200).trim();
    const spelt = wordsIn(query),
      words = spelt.map((word) => word.map(corrected));
    const named = lookUp(query);
    const hits = [...named, ...(words.length ? rank(words) : [])].filter(
      (hit) => named.includes(hit) || !named.some(({ title }) => title === hit.title),
    );
    const items = hits.map((hit) => {
      const item = document.createElement("li");
      const link = item.appendChild(document.createElement("a"));
      link.href = `${hit.page}.html#${hit.id}`;
      link.textContent = hit.title;
      item.appendChild(document.createElement("small")).textContent = hit.book;
      item.append(snippet(hit.text, named.includes(hit) ? [] : words.flat()));
      return item;
    });
    const count = ["No section holds", "One section holds"][hits.length] ?? `${hits.length} sections hold`;
    const near = hits.length && `${words}` !== `${spelt}` ? "something like " : "";
    document.getElementById("search-results")?.replaceChildren(...items);
    document.getElementById("search-summary")?.replaceChildren(query && `${count} ${near}“${query}”.`);
  };

  const asked = new URLSearchParams(location.search).get("q") ?? "";
  for (const field of document.querySelectorAll("input")) {
    if (field.name !== "q") continue;
    field.value = asked;
    // The index is built already, so another search needs no new page.
    field.closest("article form")?.addEventListener("submit", (event) => {
      event.preventDefault();
      history.replaceState(history.state, "", `?${new URLSearchParams({ q: field.value })}`);
      show(field.value);
    });
  }
  show(asked);
}
