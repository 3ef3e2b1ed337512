// The lay-up screen: "Now" buttons, and the hardener's range of the lot that is named. It builds on limits.js.

const opened = Date.now();

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-now]");
  if (!button) return;
  // The page brings the yard's time, since a tablet's own clock or zone may be wrong.
  const now = new Date(Date.parse(`${button.dataset.now}Z`) + Date.now() - opened);
  document.getElementById(button.dataset.for).value = now.toISOString().slice(0, 16);
});

function showRanges() {
  for (const lot of document.querySelectorAll("[data-doses]")) {
    const dose = document.getElementById(lot.dataset.doses);
    if (!dose) continue;
    const options = [...document.getElementById(lot.getAttribute("list")).options];
    const range = options.find((option) => option.value === lot.value.trim())?.dataset ?? {};
    for (const end of ["low", "high"]) {
      if (range[end]) dose.dataset[end] = range[end];
      else delete dose.dataset[end];
    }
    document.getElementById(`d-${dose.name}`).lastChild.textContent = range.range ?? "";
    dose.dataset.verdict = dose.parentElement.querySelector("output").textContent = "";
  }
  judgeAll();
}

document.addEventListener("input", showRanges);
showRanges();
