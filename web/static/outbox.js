// Keeps each submitted form on the device until the server has answered it.
//
// A shop-floor form (data-outbox) is sent from here, and again by itself until it arrives; its nonce makes sure that
// it is stored once. Any other form goes the usual way, and is offered again only if no answer came.

(() => {
  const panel = document.getElementById("outbox");
  const words = panel.dataset;
  const PREFIX = "hullbook.outbox.";
  const clockOffset = Date.parse(words.now) - Date.now();
  const arrived = [];
  let sending = Promise.resolve();

  const keep = (entry) => localStorage.setItem(PREFIX + entry.nonce, JSON.stringify(entry));
  const drop = (entry) => localStorage.removeItem(PREFIX + entry.nonce);
  const entries = () =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith(PREFIX))
      .map((key) => JSON.parse(localStorage.getItem(key)))
      .sort((a, b) => a.at - b.at);
  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const within = (ms) => AbortSignal.timeout(ms);
  const session = async () => (await fetch(words.session, { signal: within(4000) })).json();

  function entryOf(form, submitter) {
    const fields = [...new FormData(form, submitter)].filter(
      ([name, value]) => typeof value === "string" && name !== "csrf_token" && !name.includes("password"),
    );
    const named = form.elements[form.dataset.outbox]?.value;
    return {
      nonce: form.elements.nonce.value,
      url: submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.pathname + location.search,
      fields,
      title: named || document.querySelector("h1").textContent.trim(),
      user: words.user,
      author: words.name,
      at: Date.now(),
      state: "outbox" in form.dataset ? "waiting" : "unanswered",
    };
  }

  // Gives the server's URL for the result, or null while the entry stays on the device.
  async function send(entry) {
    try {
      const { user, csrf_token } = await session();
      if (!user) return null;
      const body = new URLSearchParams([...entry.fields, ["csrf_token", csrf_token]]);
      const response = await fetch(entry.url, { method: "POST", body, headers: { "X-Outbox": "1" }, signal: within(15000) });
      if (response.status === 201) {
        drop(entry);
        return response.headers.get("Location");
      }
      // Sending these again would not help, and would keep later entries waiting.
      if (!response.redirected && [200, 404, 422, 500].includes(response.status)) keep(Object.assign(entry, { state: "refused" }));
    } catch {
      // No connection. The next round tries again.
    }
    return null;
  }

  // Posts an entry as a page, so that the form comes back with what was typed and what is wrong with it.
  async function open(entry) {
    const pairs = [...entry.fields, ["csrf_token", (await session()).csrf_token]];
    const form = element("form", { method: "post", action: entry.url, hidden: true });
    form.append(...pairs.map(([name, value]) => element("input", { type: "hidden", name, value })));
    document.body.append(form);
    HTMLFormElement.prototype.submit.call(form);
  }

  function line(entry) {
    const mine = entry.state !== "unanswered" || entry.user === words.user;
    const why = entry.state === "waiting" ? (words.user ? words.waiting : words.signIn) : words[entry.state];
    const row = element("li", { className: "actions" }, element("strong", {}, entry.title), `${entry.author}. ${why}`);
    if (entry.state !== "waiting" && words.user && mine) {
      const discard = () => confirm(words.confirm) && (drop(entry), show());
      row.append(element("button", { onclick: () => open(entry) }, entry.state === "refused" ? words.open : words.again));
      row.append(element("button", { className: "outline", onclick: discard }, words.discard));
    }
    return row;
  }

  function show() {
    const onScreen = document.querySelector("form [name=nonce]")?.value;
    const kept = entries().filter((entry) => entry.nonce !== onScreen || entry.state === "waiting");
    const notices = arrived.map(({ title, url }) =>
      element("p", { className: "notice" }, element("strong", {}, title), ` ${words.arrived} `, element("a", { href: url }, words.verdict)),
    );
    if (kept.length) {
      const list = element("ul", { className: "tasks" }, ...kept.map(line));
      notices.push(element("section", { className: "notice missing" }, element("h2", {}, words.title), list));
    }
    const shown = element("div", {}, ...notices);
    if (shown.innerHTML !== panel.innerHTML) panel.replaceChildren(...shown.childNodes);
  }

  // Makes the form ready for the next entry, with no measured value carried over.
  function startAfresh(form) {
    const random = crypto.getRandomValues(new Uint8Array(16));
    form.elements.nonce.value = [...random].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    form.elements.pressed_at.value = "";
    const number = form.elements[form.dataset.outbox];
    const carried = (form.dataset.carry ?? "").split(" ");
    for (const input of form.querySelectorAll("input:not([type=hidden]), [data-once], textarea, select")) {
      if (input.dataset.carryTo && input.value) form.elements[input.dataset.carryTo].value = input.value;
      if (input === number || carried.includes(input.name)) continue;
      if (input.type === "radio") input.checked = input.value === "";
      else if (input.type === "checkbox") input.checked = false;
      else input.value = "";
    }
    if (number) number.value = number.value.replace(/\d+(?=\D*$)/, (n) => String(Number(n) + 1).padStart(n.length, "0"));
    form.dispatchEvent(new Event("input", { bubbles: true }));
    document.querySelectorAll(".verdict, form .notice[role=alert]").forEach((notice) => notice.remove());
    scrollTo(0, 0);
  }

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!words.user || !form.elements.nonce || event.defaultPrevented) return;
    const fromHere = "outbox" in form.dataset;
    if (fromHere) form.elements.pressed_at.value ||= new Date(Date.now() + clockOffset).toISOString();
    const entry = entryOf(form, event.submitter);
    keep(entry);
    if (!fromHere) return;
    event.preventDefault();
    if (form.inert) return;
    form.inert = true;
    sending = sending.then(async () => {
      const url = await send(entry);
      if (url) return location.assign(url);
      if (entry.state === "refused") return open(entry).catch(() => (form.inert = false));
      startAfresh(form);
      show();
      // A second tap on Save must not send the emptied form.
      setTimeout(() => (form.inert = false), 700);
    });
  });

  function sendWaiting() {
    sending = sending.then(async () => {
      for (const entry of entries().filter((each) => each.state === "waiting")) {
        const url = await send(entry);
        if (url) arrived.push({ title: entry.title, url });
        else if (entry.state === "waiting") break;
      }
      show();
    });
    return sending;
  }

  for (const entry of entries()) {
    if (entry.state === "unanswered" && document.cookie.includes(`answered-${entry.nonce}=`)) drop(entry);
    // A refused entry that was put right on its own page has been saved.
    if (entry.state === "refused" && document.cookie.includes(`answered-${entry.nonce}=saved`)) drop(entry);
  }
  for (const [name] of document.cookie.matchAll(/answered-\w+/g)) document.cookie = `${name}=; max-age=0; path=/`;
  show();
  const again = () => sendWaiting().then(() => setTimeout(again, 5000));
  again();
  addEventListener("online", sendWaiting);
})();
