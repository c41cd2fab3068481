
// The site's ranking. build_docs.py appends this to Quarto's search script, where it replaces `fuseSearch`.
// Quarto looks for the query as one run of letters, so it finds nothing for a question in the reader's own words.
// Here each word counts by itself, by the BM25 formula, and the name of a call leads straight to its entry.

const FILLER_WORDS = new Set(
  "a an and are can do does for from how i in is it me my of on or se the to what when with".split(" ")
);
const HEADING_WEIGHT = 3; // of a word in an entry's own heading, beside at most 1 for all its uses in the text
const PAGE_TITLE_WEIGHT = 0.7; // of a word in the title of the page that a section is on
const SOURCE_WEIGHT = 0.35; // the source notebooks are for few of those who search
const SATURATION = 1.2; // BM25's k₁: how soon more uses of a word stop counting
const LENGTH_PENALTY = 0.5; // BM25's b: how much a long text is marked down
const EXCERPT = { before: 40, length: 200 }; // characters

/** A word without the endings of English plurals and verbs. */
function stemOf(word) {
  if (word === "eps" || word === "epsilon") return "ε";
  if (word.length <= 3) return word;
  return word
    .replace(/(ies|ied)$/, "y")
    .replace(/(?<!s)s$/, "")
    .replace(/(?<=...)(ing|ed|e)$/, "")
    .replace(/^equilibria$/, "equilibrium");
}

function wordsOf(text) {
  const words = (text || "").toLowerCase().match(/[\p{L}\p{N}]+/gu) || [];
  const telling = words.filter((word) => !FILLER_WORDS.has(word));
  return telling.length ? telling : words;
}

function stemsOf(text) {
  return wordsOf(text).map(stemOf);
}

/** The entries of search.json with their words counted, and in how many entries each word is. */
function indexOf(documents) {
  const spread = new Map();
  const entries = documents.map((item) => {
    const text = stemsOf(item.text);
    const uses = new Map();
    for (const stem of text) uses.set(stem, (uses.get(stem) || 0) + 1);
    const title = new Set([...stemsOf(item.title), ...stemsOf(item.subtitle)]);
    const heading = new Set(stemsOf(item.section || item.title));
    for (const stem of new Set([...uses.keys(), ...title, ...heading])) spread.set(stem, (spread.get(stem) || 0) + 1);
    return { item, uses, title, heading, length: text.length };
  });
  const meanLength = entries.reduce((sum, entry) => sum + entry.length, 0) / entries.length;
  return { entries, spread, meanLength };
}

/** For each word of a query, the stems that it stands for. An unknown one may be the start of a word. */
function termsOf(query, index) {
  return [...new Set(stemsOf(query))].map((stem) =>
    index.spread.has(stem) ? [stem] : [...index.spread.keys()].filter((known) => known.startsWith(stem))
  );
}

function scoreOfStem(stem, entry, index) {
  const rarity = Math.log(1 + index.entries.length / index.spread.get(stem));
  const uses = entry.uses.get(stem) || 0;
  const lengthening = 1 - LENGTH_PENALTY + (LENGTH_PENALTY * entry.length) / index.meanLength;
  const inText = uses / (uses + SATURATION * lengthening);
  return rarity * (inText + HEADING_WEIGHT * entry.heading.has(stem) + PAGE_TITLE_WEIGHT * entry.title.has(stem));
}

function scoreOf(terms, entry, index) {
  const scores = terms.map((stems) => Math.max(0, ...stems.map((stem) => scoreOfStem(stem, entry, index))));
  const shareFound = scores.filter(Boolean).length / terms.length;
  const headingUsed = terms.filter((stems) => stems.some((stem) => entry.heading.has(stem))).length;
  const focus = 1 + headingUsed / (entry.heading.size || 1); // a heading that says nothing else is a better match
  const weight = entry.item.href.startsWith("source/") ? SOURCE_WEIGHT : 1;
  return weight * focus * shareFound * scores.reduce((sum, score) => sum + score, 0);
}

/** Whether a query is the name of this entry: `solve`, `se.solve()`, `to_latex` or `safe-equilibrium solve`. */
function isNamed(query, item) {
  const command = query.match(/^safe-equilibrium (\w+)$/);
  if (command) return item.href.startsWith("reference/command_line.html") && item.section === command[1];
  const name = query.replace(/^(se|safe_equilibrium)\./, "").replace(/\(.*$/, "");
  return item.href.startsWith("reference/python.html") && item.section === name;
}

/** A piece of an entry's text, from just before the query or the first of its words. The text is escaped already. */
function excerptOf(query, text) {
  const lower = text.toLowerCase();
  const found = [query.toLowerCase(), ...wordsOf(query)].find((words) => lower.includes(words));
  const start = found ? text.lastIndexOf(" ", lower.indexOf(found) - EXCERPT.before) + 1 : 0;
  const piece = text.slice(start, start + EXCERPT.length);
  return (start ? "…" : "") + (found ? highlightMatch(found, piece) : piece);
}

/** Quarto shows a page's own entry above those of its sections, which would hide a section that is a better match. */
function isNotAnOutrankedPage({ item }, rank, results) {
  return !results.slice(0, rank).some((better) => better.item.href.startsWith(`${item.href}#`));
}

let wordIndex;

async function fuseSearch(typed, fuse, options) {
  const query = typed.trim();
  wordIndex ??= indexOf(fuse.getIndex().docs);
  const terms = termsOf(query, wordIndex);
  return wordIndex.entries
    .map((entry) => ({
      item: entry.item,
      score: isNamed(query, entry.item) ? Infinity : scoreOf(terms, entry, wordIndex),
    }))
    .filter(({ score }) => score > 0)
    .sort((one, other) => other.score - one.score)
    .slice(0, options.limit)
    .filter(isNotAnOutrankedPage)
    .map(({ item }) => ({ ...item, text: excerptOf(query, item.text) }));
}
