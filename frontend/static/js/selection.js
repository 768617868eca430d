// Copying what is selected in the viewer, with a citation or without.

import { copy } from "./clipboard.js";
import { byId, hasModifier, isTyping } from "./helpers.js";

// Enough to tell a passage from the others on its page.
const QUOTED_WORDS = 8;

const cite = byId("cite");
const pageOf = (node) => (node.closest ? node : node.parentElement).closest(".page-view, .clean-text");

function selectedRange() {
  const selection = getSelection();
  const range = selection.isCollapsed ? null : selection.getRangeAt(0);
  return range && pageOf(range.startContainer) ? range : null;
}

/** Each word on a page's picture stands alone, so the browser would put each on a line. */
function selectedWords(range) {
  return [...document.querySelectorAll(".layer .word")]
    .filter((word) => word.firstChild && range.intersectsNode(word.firstChild))
    .map((word) => {
      const start = range.startContainer === word.firstChild ? range.startOffset : 0;
      const end = range.endContainer === word.firstChild ? range.endOffset : undefined;
      return { word, text: word.textContent.slice(start, end) };
    })
    .filter(({ text }) => text);
}

const joined = (words) => words.map(({ word, text }) => text + (word.dataset.after ?? " ")).join("").trim();

/** The page, and the box around the words that are on it, which reading it again does not move. */
function areaOf(words, pageView) {
  const page = pageView.getBoundingClientRect();
  const boxes = words.filter(({ word }) => pageView.contains(word)).map(({ word }) => word.getBoundingClientRect());
  const edge = (choose, side, origin, size) => Math.min(1, Math.max(0, (choose(...boxes.map((box) => box[side])) - origin) / size));
  const edges = [
    edge(Math.min, "left", page.left, page.width),
    edge(Math.min, "top", page.top, page.height),
    edge(Math.max, "right", page.left, page.width),
    edge(Math.max, "bottom", page.top, page.height),
  ];
  return [pageView.dataset.page, ...edges.map((each) => each.toFixed(3))].join();
}

function copyCited(text, first, last, place = "") {
  const pages = last === first ? `p. ${first}` : `pp. ${first}–${last}`;
  const address = `${location.origin}${location.pathname}?page=${first}${place}`;
  copy(`“${text}” — ${byId("viewer").dataset.source}, ${pages}. ${address}`, true);
}

function citeSelection() {
  const range = selectedRange();
  if (!range) return;
  const words = selectedWords(range);
  if (words.length) {
    const [first, last] = [words[0], words.at(-1)].map(({ word }) => pageOf(word));
    return copyCited(joined(words), first.dataset.page, last.dataset.page, `&area=${areaOf(words, first)}`);
  }
  const text = String(getSelection()).trim();
  const first = pageOf(range.startContainer).dataset.page;
  // The first word may be selected only in part, and a phrase does not run over a full stop.
  const phrase = text.split(/[.!?\n\t]/)[0].match(/[\p{L}\p{N}]+/gu)?.slice(1, -1).slice(0, QUOTED_WORDS).join(" ");
  const place = phrase ? `&q=${encodeURIComponent(`"${phrase}"`)}` : "";
  copyCited(text, first, pageOf(range.endContainer)?.dataset.page ?? first, place);
}

document.addEventListener("selectionchange", () => (cite.hidden = !selectedRange()));
cite.addEventListener("pointerdown", (event) => event.preventDefault()); // keeps the selection
cite.addEventListener("click", citeSelection);

document.addEventListener("keydown", (event) => {
  if (event.key === "c" && !hasModifier(event) && !isTyping(event)) citeSelection();
});

document.addEventListener("click", ({ target }) => {
  const { innerText, dataset } = byId("clean-text");
  if (target.closest("[data-cite-page]")) copyCited(innerText, dataset.page, dataset.page);
});

document.addEventListener("copy", (event) => {
  const range = selectedRange();
  const words = range && !event.target.matches?.("input, textarea") ? selectedWords(range) : [];
  if (!words.length) return;
  event.clipboardData.setData("text/plain", joined(words));
  event.preventDefault();
});
