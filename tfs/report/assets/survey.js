// Narrowing the table of types. The page is whole without this.

const search = document.querySelector("input[type=search]");
const extent = document.querySelector("select");
const tally = document.querySelector("[role=status]");
const rows = [...document.querySelectorAll("#types tbody tr")];
const texts = rows.map((row) => row.textContent.toLowerCase());

function narrow() {
  const query = search.value.trim().toLowerCase();
  rows.forEach((row, n) => {
    row.hidden = !texts[n].includes(query) || ![row.dataset.extent, ""].includes(extent.value);
  });
  tally.textContent = rows.filter((row) => !row.hidden).length.toLocaleString("en-US");
}

search.addEventListener("input", narrow);
extent.addEventListener("change", narrow);
addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
narrow();
