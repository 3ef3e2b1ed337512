// Follows a long import, and shows its outcome once there is one.

async function follow() {
  try {
    const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
    const step = page.getElementById("step");
    if (!step) return location.reload();
    document.getElementById("step").textContent = step.textContent;
  } catch {
    // The network may drop for a moment. The server works on.
  }
  setTimeout(follow, 1000);
}

setTimeout(follow, 500);
