// Sphinx's search ignores numbers. Put the place of "Eq. 31" or "table 6" before its results.
const PART_NAME = /\b(eq|alg|tab|fig)[a-z]*[\s.(]*(a?\d+)\b/g;

function partsNamedIn(query) {
  const names = [...query.normalize("NFKC").toLowerCase().matchAll(PART_NAME)];
  return names.flatMap(([, kind, number]) =>
    PAPER_PARTS.filter(
      (part) => part.kind.toLowerCase().startsWith(kind) && part.number.toLowerCase() == number,
    ),
  );
}

// A result in the form that Sphinx's searchtools.js shows.
function resultFor(part) {
  const { docnames, filenames, titles } = Search._index;
  const k = docnames.indexOf(part.page);
  return [part.page, part.title, `#${part.anchor}`, titles[k], 100, filenames[k], "title"];
}

// By now `Search` is defined, and it has not started yet.
document.addEventListener("DOMContentLoaded", () => {
  const search = Search._performSearch;
  Search._performSearch = (query, ...terms) => [
    ...search(query, ...terms),
    ...partsNamedIn(query).map(resultFor).reverse(), // the last result is shown first
  ];
});
