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

// A scanner that reads a label types its whole address. The field wants the code at its end.
function takeScanned(input) {
  const code = input.list && input.value.trim().match(/^https?:\/\/[^/]+\/(?:records\/)?[a-z-]+\/([^/?#]+)/)?.[1];
  if (!code) return;
  input.value = decodeURIComponent(code).replace(/~(7E|2F|5C|2E)/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  input.dispatchEvent(new Event("input", { bubbles: true }));
}
document.addEventListener("change", (event) => takeScanned(event.target));
// A scan or a new code replaces the one proposed.
document.addEventListener("focusin", (event) => event.target.list && event.target.select());
// The verdict on the last hull must stay in view.
document.querySelector("[data-first]")?.focus({ preventScroll: true });

// On a yes-or-no question, Y and N answer it, so a keyboard need not be put down.
document.addEventListener("keydown", (event) => {
  const answer = { y: "yes", n: "no" }[event.key];
  const option = answer && event.target.type === "radio" && event.target.closest(".segments")?.querySelector(`[value=${answer}]`);
  if (option) {
    option.click();
    option.focus();
  }
});

// Enter, which a scanner also sends, moves on to the next field instead of saving half a record.
document.addEventListener("keydown", (event) => {
  const form = event.target.form;
  if (event.key !== "Enter" || event.target.tagName !== "INPUT" || !form?.classList.contains("stepwise")) return;
  event.preventDefault();
  takeScanned(event.target);
  const stops = [...form.querySelectorAll("input, select, button:not([type=button])")].filter(
    (each) => each === event.target || (each.checkVisibility?.() ?? each.offsetParent) && !each.disabled && (each.type !== "radio" || each.checked),
  );
  const next = stops[stops.indexOf(event.target) + 1];
  next?.focus();
  next?.select?.();
});

document.addEventListener("click", (event) => event.target.closest("[data-print]") && print());

// On a phone the area's row scrolls, and the page that is open may lie beyond its edge.
const place = document.querySelector(".within [aria-current]");
place?.parentElement.scrollTo(place.offsetLeft - (innerWidth - place.offsetWidth) / 2, 0);

// A menu closes as menus do: on Escape, or on a click elsewhere.
function closeMenus(except) {
  document.querySelectorAll("details:is(.menu, .who)[open]").forEach((menu) => (menu.open = menu.contains(except)));
}
document.addEventListener("click", (event) => closeMenus(event.target));
document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(null));

// On paper nothing can be unfolded.
addEventListener("beforeprint", () => document.querySelectorAll(".work details.fold").forEach((fold) => (fold.open = true)));

// A chart that is wider than the screen starts at its latest values.
document.querySelectorAll(".scroll.figure").forEach((figure) => (figure.scrollLeft = figure.scrollWidth));
