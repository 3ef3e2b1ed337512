// Shows pass or fail while a value is typed. The server alone gives the verdict that counts.

function typedNumber(text) {
  const clean = text.trim();
  if (clean === "") return null;
  const twoWays = /^[+-]?[1-9]\d{0,2},\d{3}$/.test(clean);
  return !twoWays && /^[+-]?(\d+([.,]\d*)?|[.,]\d+)$/.test(clean) ? Number(clean.replace(",", ".")) : NaN;
}

function valueJudged(input) {
  const own = typedNumber(input.value);
  if (own === null || !input.dataset.sum) return own;
  const group = [...input.form.querySelectorAll(`[data-sum="${input.dataset.sum}"]`)];
  // Rounding takes out the error of adding binary fractions, so that a sum exactly on its limit passes.
  return Number(group.reduce((total, each) => total + (typedNumber(each.value) ?? 0), 0).toFixed(9));
}

function judge(input) {
  const value = valueJudged(input);
  const { low, high } = input.dataset;
  let state = "pass";
  if (value === null) state = "";
  else if (Number.isNaN(value)) state = "invalid";
  else if (low !== undefined && value < Number(low)) state = "low";
  else if (high !== undefined && value > Number(high)) state = "high";
  input.dataset.verdict = state && (state === "pass" ? "pass" : "fail");
  const output = input.parentElement.querySelector("output");
  if (output) {
    output.textContent = state && output.dataset[state];
    output.className = `badge ${input.dataset.verdict}`;
  }
}

function warn(input) {
  const warning = [...input.list.options].find((option) => option.value === input.value.trim())?.dataset.warning;
  const below = document.getElementById(`d-${input.name}`);
  below.querySelector("[role=alert]")?.remove();
  input.dataset.verdict = warning ? "fail" : "";
  if (warning) {
    const line = Object.assign(document.createElement("span"), { className: "error", role: "alert" });
    line.textContent = `${input.dataset.warns} ${warning}`;
    below.append(line);
  }
}

function judgeAll() {
  document.querySelectorAll("input[data-low], input[data-high]").forEach(judge);
  document.querySelectorAll("input[data-warns]").forEach(warn);
}

document.addEventListener("input", (event) => {
  event.target.removeAttribute("aria-invalid");
  judgeAll();
});
document.addEventListener("htmx:afterSettle", judgeAll);
judgeAll();
