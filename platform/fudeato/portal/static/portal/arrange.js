// Ticking all pages, and dragging. A drop presses the form's own "move" button.

const form = document.getElementById("arrange");
const boxes = () => [...form.querySelectorAll("[name=pages]")];
let dragged = null;

form.querySelector("[data-tick-all]").addEventListener("click", () => {
  const all = boxes().every((box) => box.checked);
  for (const box of boxes()) box.checked = !all;
});

form.addEventListener("dragstart", ({ target }) => {
  dragged = target.closest("li")?.querySelector("[name=pages]");
});

form.addEventListener("dragover", (event) => {
  if (dragged && event.target.closest("li")) event.preventDefault();
});

form.addEventListener("drop", (event) => {
  event.preventDefault();
  if (!dragged.checked) for (const box of boxes()) box.checked = box === dragged;
  form.elements.number.value = event.target.closest("li").dataset.number;
  form.requestSubmit(form.querySelector("[value=move]"));
});
