// Pointing at a node or a matrix lights all that share its f-structure.
document.addEventListener("pointerover", ({ target }) => {
  for (const lit of document.querySelectorAll(".linked")) lit.classList.remove("linked");
  const number = target.closest("[data-f]")?.dataset.f;
  if (!number) return;
  for (const each of target.closest(".analysis").querySelectorAll(`[data-f="${number}"]`)) {
    each.classList.add("linked");
  }
});
