/** Runs in the browser. It is kept as text, so that it is the same after bundling. */
export const SCRIPT: string = String.raw`
const byId = (id) => document.getElementById(id);
const table = document.querySelector("table");
const headings = [...table.tHead.rows[0].cells];
const filters = [...document.querySelectorAll("[data-tag]")];
const sites = [...table.tBodies].map((body) => ({ body, tags: body.dataset.tags.split(" ") }));
let chosenTag = null;

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const hasWord = (site, word) => (site.text ??= site.body.textContent.toLowerCase()).includes(word);
  let shown = 0;
  for (const site of sites) {
    const fits = (!chosenTag || site.tags.includes(chosenTag)) &&
      words.every((word) => hasWord(site, word));
    if (site.body.hidden === fits) site.body.hidden = !fits;
    if (fits) shown++;
  }
  for (const button of filters) button.ariaPressed = button.dataset.tag === chosenTag;
  const isFiltered = chosenTag !== null || words.length > 0;
  const total = sites.length.toLocaleString("en");
  byId("shown").value = isFiltered ? shown.toLocaleString("en") + " of " + total : "";
  byId("clear").hidden = !isFiltered;
}

function sortBy(heading) {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of headings) other.ariaSort = "none";
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const { compare } = new Intl.Collator("en", { numeric: true });
  const keyed = sites.map(({ body }) => {
    const cell = body.rows[0].cells[heading.cellIndex];
    return { body, order: Number(cell.dataset.order ?? 0), text: cell.textContent };
  });
  keyed.sort((a, b) => sign * (a.order - b.order || compare(a.text, b.text)));
  table.replaceChildren(table.tHead);
  for (const { body } of keyed) table.append(body);
}

for (const button of filters) {
  button.onclick = () => {
    chosenTag = chosenTag === button.dataset.tag ? null : button.dataset.tag;
    filter();
  };
}
for (const heading of headings) heading.onclick = () => sortBy(heading);
byId("search").oninput = filter;
byId("clear").onclick = () => {
  chosenTag = null;
  byId("search").value = "";
  byId("search").focus();
  filter();
};
table.onclick = ({ target }) => {
  const details = target.closest("tr")?.querySelector("details");
  if (details && !details.contains(target) && getSelection().isCollapsed) details.open = !details.open;
};
for (const button of document.querySelectorAll("button")) button.disabled = false;
byId("tools").hidden = false;
filter();
`;
