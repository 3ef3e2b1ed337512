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
    line.textContent = warning;
    below.append(line);
  }
}

// A value this far out is more often a slip of the finger than a bad hull. The server asks by the same share.
const FAR = 0.25;

function farValues(form) {
  const seen = new Set();
  return [...form.querySelectorAll("input[data-target]")].filter((input) => {
    const target = Number(input.dataset.target);
    const far = input.dataset.verdict === "fail" && Math.abs(valueJudged(input) - target) > FAR * target;
    return far && !seen.has(input.dataset.sum || input) && seen.add(input.dataset.sum || input);
  });
}

// It listens on the way down, so that it comes before the outbox.
window.addEventListener(
  "submit",
  (event) => {
    const question = event.target.querySelector("#far");
    const far = question ? farValues(event.target) : [];
    if (!far.length || question.querySelector("input").checked) return;
    event.preventDefault();
    event.stopPropagation();
    const lines = far.map((input) => {
      const values = { ...input.dataset, value: valueJudged(input) };
      const text = question.dataset.line.replace(/\{(\w+)\}/g, (_, name) => values[name]);
      return Object.assign(document.createElement("li"), { textContent: text });
    });
    question.querySelector("ul").replaceChildren(...lines);
    question.hidden = false;
    question.scrollIntoView({ block: "center" });
  },
  true,
);

function judgeAll() {
  document.querySelectorAll("input[data-low], input[data-high]").forEach(judge);
  document.querySelectorAll("input[data-warns]").forEach(warn);
}

document.addEventListener("input", (event) => {
  event.target.removeAttribute("aria-invalid");
  const question = document.getElementById("far");
  if (question && "target" in event.target.dataset) {
    question.hidden = true;
    question.querySelector("input").checked = false;
  }
  judgeAll();
});
document.addEventListener("htmx:afterSettle", judgeAll);
judgeAll();
