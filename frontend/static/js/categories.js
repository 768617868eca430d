// The page of categories: guesses are reviewed one after another without leaving it.

import { byId, parsePage, post, toast, UNREACHABLE } from "./helpers.js";

const list = byId("label-list");
list.addEventListener("change", () => list.requestSubmit());

byId("train").addEventListener("submit", ({ submitter }) => {
  submitter.textContent = "Training…";
  submitter.disabled = true;
});

async function label(form) {
  const response = await post(form);
  if (!response) return;
  const page = parsePage(await response.text());
  const row = form.closest("li");
  const doubts = row.parentElement;
  const following = row.nextElementSibling;
  row.remove();
  // The others stay as they are, with whatever was typed in them.
  doubts.append(...[...page.querySelectorAll(".doubts > li")].filter(({ id }) => !byId(id)));
  for (const part of ["#review-title", "#review > .meta", "#categories", ".grid"]) {
    document.querySelector(part).replaceWith(page.querySelector(part));
  }
  (following ?? doubts.firstElementChild)?.querySelector("[name=category]").select();
}

byId("review")?.addEventListener("submit", (event) => {
  event.preventDefault();
  label(event.target).catch(() => toast(UNREACHABLE));
});
