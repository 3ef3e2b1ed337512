// Behaviour that any form may ask for through data attributes.

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-another], [data-reveal]");
  if (!button) return;
  let row;
  if ("another" in button.dataset) {
    row = button.previousElementSibling.cloneNode(true);
    row.querySelectorAll("input").forEach((input) => (input.value = ""));
    button.before(row);
  } else {
    const spare = button.form.querySelectorAll("[data-spare][hidden]");
    row = spare[0];
    row.hidden = false;
    button.disabled = spare.length === 1;
  }
  row.querySelector("input").focus();
});

// Enter, which a scanner also sends, moves on to the next field instead of saving half a record.
document.addEventListener("keydown", (event) => {
  const form = event.target.form;
  if (event.key !== "Enter" || event.target.tagName !== "INPUT" || !form?.classList.contains("stepwise")) return;
  event.preventDefault();
  const stops = [...form.querySelectorAll("input, select, button:not([type=button])")].filter(
    (each) => each === event.target || (each.checkVisibility?.() ?? each.offsetParent) && !each.disabled && (each.type !== "radio" || each.checked),
  );
  const next = stops[stops.indexOf(event.target) + 1];
  next?.focus();
  next?.select?.();
});

document.addEventListener("click", (event) => event.target.closest("[data-print]") && print());
