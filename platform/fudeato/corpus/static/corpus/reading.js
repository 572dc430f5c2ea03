// Lights a line on the scan and in the text together, and keeps the citation on the chosen line.

const citation = document.getElementById("citation");
const lineAt = (target) => target.closest(".facing [data-line]")?.dataset.line;

function mark(name, line) {
  for (const each of document.querySelectorAll(".facing [data-line]")) each.classList.toggle(name, each.dataset.line === line);
}

function followAddress() {
  const line = location.hash.match(/^#l(\d+)$/)?.[1];
  mark("chosen", line);
  if (!citation.querySelector("[data-line]")) return;
  citation.querySelector("[data-line]").textContent = line ? ` ${line}行目` : "";
  citation.querySelector("[data-fragment]").textContent = line ? location.hash : "";
}

for (const kind of ["pointerover", "focusin"]) document.addEventListener(kind, ({ target }) => mark("lit", lineAt(target)));

document.addEventListener("click", async ({ target }) => {
  if (lineAt(target) && getSelection().isCollapsed) {
    history.replaceState(null, "", `#l${lineAt(target)}`);
    document.getElementById(`l${lineAt(target)}`).scrollIntoView({ block: "nearest", inline: "nearest" });
    followAddress();
  }
  if (!target.dataset.copy) return;
  getSelection().selectAllChildren(citation);
  // A site without HTTPS has no clipboard object.
  await (navigator.clipboard?.writeText(citation.textContent) ?? document.execCommand("copy"));
  target.textContent = target.dataset.copy;
});

addEventListener("hashchange", followAddress);
followAddress();

// The type shrinks, within reason, until each of the original's lines fits one column.
const page = document.querySelector(".facing .set:has([data-line])");
function fitLines() {
  const wraps = (line) => line.offsetWidth > 1.6 * parseFloat(getComputedStyle(line).lineHeight);
  for (const pixels of [22, 20, 18, 17, 16, 15, 14]) {
    page.style.fontSize = `${pixels}px`;
    if (![...page.children].some(wraps)) break;
  }
}
if (page) {
  addEventListener("resize", fitLines);
  fitLines();
}

// A wheel turns up and down, and vertical text runs from right to left.
const text = document.querySelector(".set.running:not(.across)");
text?.addEventListener("wheel", (event) => {
  const before = text.scrollLeft;
  if (!event.ctrlKey && Math.abs(event.deltaY) > Math.abs(event.deltaX)) text.scrollLeft -= event.deltaY;
  if (text.scrollLeft !== before) event.preventDefault();
});
