// The arrows move between the search box and the hits, which are links, so Enter opens them.

import { byId, hasModifier } from "./helpers.js";

const input = byId("q");

function move(by) {
  const stops = [input, ...document.querySelectorAll("#main a[data-hit]")];
  const next = stops[Math.max(0, stops.indexOf(document.activeElement)) + by];
  if (!next) return;
  next.focus({ preventScroll: true });
  if (next === input) scrollTo(0, 0);
  else (next.closest("tr, .hit") ?? next).scrollIntoView({ block: "nearest" });
}

document.addEventListener("keydown", (event) => {
  if (hasModifier(event) || event.isComposing || document.querySelector(":popover-open")) return;
  const inGallery = event.target.closest(".gallery");
  const by = { ArrowDown: 1, ArrowUp: -1, ...(inGallery && { ArrowRight: 1, ArrowLeft: -1 }) }[event.key];
  if (by) {
    event.preventDefault();
    move(by);
  } else if (event.key === "Escape") {
    event.preventDefault();
    if (event.target === input && input.value) {
      input.value = "";
      input.dispatchEvent(new Event("input"));
    }
    input.focus();
  }
});
