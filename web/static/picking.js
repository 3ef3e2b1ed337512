// A box with data-all ticks every box of that name. Ticking one also chooses the option named in data-chooses.

document.addEventListener("change", ({ target }) => {
  if (target.dataset.all) {
    for (const box of target.form.querySelectorAll(`input[type=checkbox][name="${target.dataset.all}"]`)) {
      box.checked = target.checked;
    }
  }
  const group = target.closest("[data-chooses]");
  if (group) document.getElementById(group.dataset.chooses).checked = true;
});
