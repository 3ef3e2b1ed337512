// The grids of cut-up points and of specimens: pasting from a spreadsheet, more points, and a running mean. It builds on limits.js.

const zones = [...document.querySelectorAll("[data-zone]")];
const cellsOf = (zone) => [...zone.querySelectorAll(".points input")];

function addPoint(zone) {
  const number = cellsOf(zone).length + 1;
  const label = zone.querySelector(".points label:last-child").cloneNode(true);
  const input = label.querySelector("input");
  label.querySelector("small")?.remove();
  label.firstElementChild.lastChild.textContent = number;
  input.removeAttribute("aria-describedby");
  Object.assign(input, { name: `${zone.dataset.zone}:${number}`, id: `f-${zone.dataset.zone}:${number}` });
  Object.assign(input, { value: "", disabled: false, inputMode: "decimal" });
  zone.querySelector(".points").append(label);
}

function fill(zone, start, values) {
  while (cellsOf(zone).length < start + values.length) addPoint(zone);
  values.forEach((value, index) => {
    const cell = cellsOf(zone)[start + index];
    if (!cell.disabled) cell.value = value;
  });
}

function summarise() {
  for (const zone of zones) {
    const values = cellsOf(zone).map((cell) => typedNumber(cell.value)).filter(Number.isFinite);
    const mean = values.reduce((total, value) => total + value, 0) / values.length;
    const output = zone.querySelector("[data-summary]");
    const text = output.dataset.summary.replace("{count}", values.length).replace("{mean}", mean.toFixed(2));
    output.textContent = values.length ? text : "";
  }
}

for (const zone of zones) {
  zone.querySelector("[data-more-points]").addEventListener("click", () => {
    for (let added = 0; added < 5; added++) addPoint(zone);
    judgeAll();
  });
  zone.addEventListener("paste", (event) => {
    // A blank first cell keeps its place, or every value after it would move.
    const rows = event.clipboardData.getData("text").trimEnd().split(/\r\n|\r|\n/);
    const cells = (row) => (row.includes("\t") ? row.split("\t") : row.trim().split(/\s*;\s*|,?\s+/));
    const table = rows.map((row) => cells(row).map((cell) => cell.trim()));
    const start = cellsOf(zone).indexOf(event.target);
    if (start < 0 || table.flat().length < 2) return;
    event.preventDefault();
    // A long block with a column for each zone fills the zones side by side. Any other fills this zone.
    const following = zones.slice(zones.indexOf(zone));
    const width = table[0].length;
    if (width > 1 && width <= following.length && table.length > 10) {
      following.slice(0, width).forEach((each, column) => fill(each, start, table.map((row) => row[column] ?? "")));
    } else {
      fill(zone, start, table.flat());
    }
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
document.addEventListener("input", summarise);
summarise();
