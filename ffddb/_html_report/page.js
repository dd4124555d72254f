"use strict";

// Searching ignores case and accents, so that "zoe" finds "Zoë".
const searchKey = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const collator = new Intl.Collator(undefined, { numeric: true });

for (const listing of document.querySelectorAll(".listing")) {
  const [search, status, body, more, scroll] = ["input", "output", "tbody", ".more", ".scroll"].map(
    (selector) => listing.querySelector(selector),
  );
  const headings = [...listing.querySelectorAll("th")];
  const atOnce = Number(listing.dataset.rowsAtOnce);
  const byRank = [...body.rows].map((row) => ({
    row,
    names: [...row.querySelectorAll(".label")].map((cell) => searchKey(cell.textContent)),
  }));
  let entries = byRank;

  const show = (limit) => {
    const wanted = searchKey(search.value.trim());
    const found = entries.filter(({ names }) => names.some((name) => name.includes(wanted)));
    const rows = document.createDocumentFragment();
    for (const { row } of found.slice(0, limit)) rows.appendChild(row).hidden = false;
    body.replaceChildren(rows);
    more.hidden = found.length <= limit;
    status.value = `${found.length.toLocaleString("en")} of ${byRank.length.toLocaleString("en")}`;
  };

  const showFirst = () => {
    body.replaceChildren(); // Taking rows out one at a time is quadratic.
    show(atOnce);
    scroll.scrollTop = 0;
  };

  const sortBy = (heading, column) => {
    const textual = heading.classList.contains("label");
    const before = heading.getAttribute("aria-sort");
    const ascending = before ? before === "descending" : textual || column === 0;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    const key = (cell) => (textual ? cell.textContent : Number(cell.dataset.value));
    const compare = textual ? collator.compare : (a, b) => a - b;
    entries = byRank
      .map((entry) => [key(entry.row.cells[column]), entry])
      .sort(([a], [b]) => (ascending ? compare(a, b) : compare(b, a)))
      .map(([, entry]) => entry);
    showFirst();
  };

  search.addEventListener("input", showFirst);
  more.addEventListener("click", () => show(4 * body.rows.length));
  headings.forEach((each, column) => each.addEventListener("click", () => sortBy(each, column)));
  showFirst();
}
