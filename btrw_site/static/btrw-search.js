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
  const WORD = /[\p{L}\p{N}_]+(?:\.\d+)?(?:[-–'’]\p{L}+)*/gu;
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
    Gaussian: "normal",
    "Wiener process(?:es)?": "Brownian motion",
  }).map(([theirs, ours]) => [new RegExp(`\\b(?:${theirs})\\b`, "gi"), ours]);
  const GREEK = new Map(Object.entries({ γ: "gamma", ν: "nu", λ: "lambda", θ: "theta", ρ: "rho" }));
  const KINDS = {
    result: "result theorem lemma proposition",
    equation: "equation eqn",
    ...Object.fromEntries(["definition", "exercise", "problem", "figure", "chapter"].map((kind) => [kind, kind])),
  };
  /** @type {Map<string, string[]>} */
  const known = new Map();

  /** In lower case, with no accents and no 's. @param {string} word */
  const bareOf = (word) => word.toLowerCase().normalize("NFD").replace(/\p{M}|['’]s$/gu, "");

  /** A word's stem with its hyphens closed up, then the stems of its parts. @param {string} word */
  const stems = (word) => {
    let found = known.get(word);
    if (!found) {
      const bare = bareOf(word);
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

  /** The stems one by one, with hyphens opened. @param {string[][]} words */
  const partsOf = (words) => words.flatMap(([whole, ...parts]) => (parts.length ? parts : [whole]));

  /** Lunr knows no phrases. So in a name, each two neighbours are a term too. @param {string[][]} words */
  const pairsOf = (words) => partsOf(words).flatMap((part, i, parts) => (i ? `${parts[i - 1]}+${part}` : []));

  /** And so is the whole name. @param {string[][]} words */
  const phrasesOf = (words) => [`=${partsOf(words).join("")}`, ...pairsOf(words)];

  /** @param {string} text */
  const termsOfName = (text) => [...wordsIn(text).flat(), ...phrasesOf(wordsIn(text))];

  /** How often the book has each pair of neighbours. @type {Map<string, number>} */
  const pairCounts = new Map();
  const builder = new lunr.Builder();
  builder.b(0); // A section that teaches several things is no worse at one of them.
  for (const [name, boost] of Object.entries({ title: 2, names: 2, defines: 1, book: 1, text: 1 })) {
    builder.field(name, { boost });
  }
  sections.forEach(({ title, book, texts, weight }, id) => {
    const names = texts.flatMap((p) => p.names.split(" | ")).filter(Boolean);
    const lines = texts.map((p) => wordsIn(p.text));
    const text = lines.flat(2);
    for (const pair of [wordsIn(title), ...lines].flatMap(pairsOf)) pairCounts.set(pair, (pairCounts.get(pair) ?? 0) + 1);
    // So that "lazy pmf" finds lazy_pmf.
    const titles = [...new Set([title, title.replaceAll("_", " ")])];
    const fields = { title: titles.flatMap(termsOfName), names: names.flatMap(termsOfName), book: termsOfName(book) };
    const defines = names.map((name) => phrasesOf(wordsIn(name))[0]);
    builder.add({ id, text, defines, ...fields }, { boost: weight });
  });
  const index = builder.build();

  /** In how many sections' text a term stands, or in their titles. @param {string} term */
  const uses = (term) => Object.keys({ ...index.invertedIndex[term]?.text, ...index.invertedIndex[term]?.title }).length;

  // Spelling is mended in whole words, since a slip can change a stem out of recognition.
  const theirWords = SYNONYMS.flatMap(([theirs]) => theirs.source.replaceAll("\\b", "").match(/[a-z]{4,}/gi) ?? []);
  const spellings = new Set([...known.keys(), ...theirWords].flatMap((word) => bareOf(word).split(/[-–]/)));
  const dictionary = lunr.TokenSet.fromArray([...spellings].sort());

  /** What the word may stand for, the nearest first: a word that it begins, or nearly spells. @param {string} word */
  const readingsOf = (word) => {
    const bare = bareOf(word);
    const isKnown = spellings.has(bare) || wordsIn(word).flat().every(uses);
    if (isKnown || /\d/.test(bare)) return [word];
    const slips = [1, 2].filter((count) => bare.length > 4 * count - 3);
    const clauses = [{ term: `${bare}*` }, ...slips.map((editDistance) => ({ term: bare, editDistance }))];
    const commonness = (/** @type {string} */ one) => uses(stems(one)[0]);
    /** @type {string[]} */
    const near = clauses.flatMap((clause) =>
      dictionary
        .intersect(lunr.TokenSet.fromClause(clause))
        .toArray()
        .sort((/** @type {string} */ a, /** @type {string} */ b) => commonness(b) - commonness(a)),
    );
    return [...near, word];
  };

  /** The query with its slips mended. "gambler's riun" is "ruin" and not "run", as the book has that pair. */
  const mended = (/** @type {string} */ query) => {
    let text = query;
    for (const word of query.match(/[\p{L}\p{N}_]+/gu) ?? []) {
      const place = new RegExp(`(?<![\\p{L}\\p{N}_])${word}(?![\\p{L}\\p{N}_])`, "u");
      const readings = readingsOf(word).map((reading) => text.replace(place, reading));
      const fits = readings.map((one) => pairsOf(wordsIn(one)).reduce((sum, pair) => sum + (pairCounts.get(pair) ?? 0), 0));
      text = readings[fits.indexOf(Math.max(...fits))];
    }
    return text;
  };

  /** @param {Section} section @returns {Hit} */
  const opening = (section) => ({ ...section, text: section.texts.map((p) => p.text).join(" ") });

  /** What "exercise 3.1", "solution to 3.1", "eq. (4.3)" or "ch 3" names. @param {string} query */
  const byNumber = (query) => {
    const asked = query.replace(/^(?:worked )?(?:solution|answer|hint)s?(?: to| of| for)? */i, "");
    const [, word, bracket, number] = /^([a-z]*)\.?\s*(\(?)(\d+(?:\.\d+)?)/i.exec(asked) ?? [];
    if (!number || !(word || number.includes("."))) return [];
    const start = word.toLowerCase() || (bracket && "equation");
    const kinds = Object.entries(KINDS)
      .filter(([, names]) => names.split(" ").some((name) => name.startsWith(start)))
      .map(([kind]) => kind)
      .filter((kind) => asked === query || kind === "exercise" || kind === "problem");
    const problems = sections.filter(({ id, title }) => id.startsWith("problem-") && title.startsWith("Problem"));
    return [...numbered, ...problems.map(opening)].filter(({ title }) => {
      const [, kind, its] = /^(\w+) (\d+(?:\.\d+)?)/.exec(title) ?? [];
      return its === number && kinds.includes(kind.toLowerCase());
    });
  };

  /** The entry of the API reference that "record_test" or "tracks.record_test()" names. @param {string} query */
  const byName = (query) => {
    const name = query.replace(/\(\)$/, "");
    if (!/[_.]/.test(name)) return []; // A plain word is more likely to mean the idea.
    return sections.filter(({ id }) => `.${id}`.endsWith(`.${name}`)).map(opening);
  };

  const lookUp = (/** @type {string} */ query) => [...byNumber(query), ...byName(query)];

  /** @param {string[][]} words @returns {Hit[]} */
  const rank = (words) => {
    const wanted = partsOf(words);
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
    const meant = lookUp(query).length ? query : mended(query);
    const words = wordsIn(meant);
    const named = lookUp(meant);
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
    const sought = hits.length && meant !== query ? `“${meant}”, which is like “${query}”` : `“${query}”`;
    document.getElementById("search-results")?.replaceChildren(...items);
    document.getElementById("search-summary")?.replaceChildren(query && `${count} ${sought}.`);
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
