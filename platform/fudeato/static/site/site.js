// The little behaviour that ordinary pages share. The editor and the grid are built from frontend/.

const REFRESH_MILLISECONDS = 1500;

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-switch-theme]")) {
    const root = document.documentElement;
    root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
    localStorage.setItem("theme", root.dataset.theme);
  }
  if (target.matches("input[readonly]")) target.select();
  for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = menu.contains(target);
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// While the server marks an element `data-live`, its content is taken afresh from the same page.
async function refreshLiveParts() {
  const parts = document.querySelectorAll("[data-live][id]");
  if (!parts.length || document.hidden) return;
  const response = await fetch(location.href);
  if (!response.ok) return;
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of parts) {
    const next = fresh.getElementById(part.id);
    if (next && !part.querySelector("input:focus, select:focus, details[open]")) update(part, next);
  }
}

// Changes only what differs, so that images don't flicker and the focus stays.
function update(old, next) {
  if (old.isEqualNode(next) || old.name === "csrfmiddlewaretoken") return;
  if (old.nodeType !== Node.ELEMENT_NODE || old.nodeName !== next.nodeName) return old.replaceWith(next);
  for (const name of old.getAttributeNames()) if (!next.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const [before, after] = [[...old.childNodes], [...next.childNodes]];
  after.forEach((child, index) => (before[index] ? update(before[index], child) : old.append(child)));
  for (const child of before.slice(after.length)) child.remove();
}

async function keepRefreshing() {
  await refreshLiveParts().catch(() => {}); // Offline for a moment: the next round tries again.
  setTimeout(keepRefreshing, REFRESH_MILLISECONDS);
}
setTimeout(keepRefreshing, REFRESH_MILLISECONDS);
