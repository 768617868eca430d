// Ticking documents in the library, to label many at once.

import { byId } from "./helpers.js";

const all = byId("tick-all");
const boxes = () => [...document.querySelectorAll(".tick")];
let last;

export function showTicked() {
  const count = boxes().filter((box) => box.checked).length;
  all.checked = count > 0 && count === boxes().length;
  all.indeterminate = count > 0 && !all.checked;
  byId("ticked").textContent = count ? `${count} ticked` : "Tick all";
  byId("labelling").classList.toggle("idle", !count);
}

/** For a row that is about to be replaced by a fresh one. */
export function keepTicks(row, fresh) {
  const box = fresh.querySelector(".tick");
  if (box) box.checked = row.querySelector(".tick").checked;
}

export function startTicking() {
  all.addEventListener("change", () => {
    for (const box of boxes()) box.checked = all.checked;
    showTicked();
  });
  byId("records").addEventListener("click", ({ target, shiftKey }) => {
    if (!target.matches(".tick")) return;
    const [from, to] = [last, target].map((box) => boxes().indexOf(box)).sort((a, b) => a - b);
    if (shiftKey && from >= 0) for (const box of boxes().slice(from, to + 1)) box.checked = target.checked;
    last = target;
    showTicked();
  });
  showTicked();
}
