// Shrink a formula or table that is wider than its column, as far as it stays readable.
const SMALLEST = 0.75;

function fit(box) {
  box.style.fontSize = "";
  const full = parseFloat(getComputedStyle(box).fontSize);
  for (let scale = 0.975; scale > SMALLEST - 0.01; scale -= 0.025) {
    if (box.scrollWidth <= box.clientWidth) break;
    box.style.fontSize = `${scale * full}px`;
  }
}

// Continue a table in a second one below it, with the same row labels. Returns its undoing.
function halve(table) {
  const columns = table.tBodies[0].rows[0].querySelectorAll("td").length;
  const moved = Math.floor(columns / 2);
  if (!moved || table.querySelector("[colspan]")) return;
  const whole = table.cloneNode(true);
  // A table that scrolls is continued in a second box, as nobody would see it in the first.
  const first = table.closest(".scrolls") ?? table;
  const second = first.cloneNode(true);
  const rest = second.querySelector("table") ?? second;
  for (const row of table.rows) [...row.cells].slice(-moved).forEach((cell) => cell.remove());
  for (const row of rest.rows) [...row.cells].slice(-columns, -moved).forEach((cell) => cell.remove());
  first.after(second);
  if (second != rest) fit(second);
  return () => {
    second.remove();
    table.replaceWith(whole);
  };
}

// A formula cannot wrap, so one that is wider than its paragraph gets a line of its own.
function markWideFormulas(root) {
  const formulas = [...root.querySelectorAll("p > span.math")];
  for (const formula of formulas.filter((formula) => formula.matches(".wide"))) {
    formula.classList.remove("wide");
    formula.style.fontSize = "";
  }
  const wide = formulas.filter((formula) => formula.scrollWidth > formula.parentElement.clientWidth);
  for (const formula of wide) formula.classList.add("wide");
}

function fitAll(root) {
  markWideFormulas(root);
  const boxes = "div.math, .math.wide, .scrolls, .output.text_html:has(table):not(:has(.scrolls))";
  for (const box of root.querySelectorAll(boxes)) {
    box.rejoin?.(); // the window may have grown
    box.rejoin = null;
    fit(box);
    const tables = box.querySelectorAll("table");
    if (box.scrollWidth > box.clientWidth && tables.length == 1) {
      box.rejoin = halve(tables[0]);
      fit(box);
    }
  }
}

// Whoever prints or measures the page waits for this.
window.fitted = new Promise((loaded) => addEventListener("load", loaded))
  .then(() => window.MathJax?.startup?.promise)
  .then(() => document.fonts.ready)
  .then(() => {
    for (const cell of document.querySelectorAll(".cell_output td")) {
      if (!cell.textContent.includes(" ")) cell.style.whiteSpace = "nowrap"; // as in 1.2e-05
    }
    fitAll(document);
    addEventListener("resize", () => fitAll(document));
    document.addEventListener("toggle", (event) => fitAll(event.target), true);
  });
