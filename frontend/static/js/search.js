// Results as you type. The server renders them; this only swaps them in.

import { byId, element, isPlainClick, leaveForLogin, parsePage, toast, UNREACHABLE } from "./helpers.js";
import "./search-keys.js";

// Shorter than the gap between words, longer than that between keys.
const TYPING_MS = 110;
const REFRESH_MS = 1500;

const form = byId("search");
const input = byId("q");
const main = byId("main");
const announcer = element("p", { className: "visually-hidden", role: "status" });
main.after(announcer);

let timer;
let pending = new AbortController();
// One burst of typing is one step of the history.
let typing = false;

function typedAddress() {
  const parameters = new URLSearchParams(new FormData(form));
  if (!input.value.trim()) parameters.delete("q");
  return parameters.size ? `/?${parameters}` : "/";
}

/** Whatever is on its way is out of date from now on. */
function cancel() {
  clearTimeout(timer);
  pending.abort();
  pending = new AbortController();
}

async function load(address) {
  cancel();
  const { signal } = pending;
  try {
    const response = await fetch(address, { signal });
    if (leaveForLogin(response)) return null;
    const page = parsePage(await response.text());
    if (!page.getElementById("main")) throw new Error("A proxy has answered in the server's place.");
    return signal.aborted ? null : page;
  } catch {
    if (!signal.aborted) toast(UNREACHABLE);
    return null;
  }
}

function show(page) {
  const focused = main.contains(document.activeElement) && document.activeElement.id;
  const fresh = document.adoptNode(page.getElementById("main"));
  keepPictures(fresh);
  main.replaceChildren(...fresh.childNodes);
  document.title = page.title;
  announcer.textContent = main.querySelector("[data-summary]")?.textContent ?? "";
  if (focused) byId(focused)?.focus();
  refreshWhileReading();
}

/** A picture that is already on the screen is moved rather than loaded again, which would blink. */
function keepPictures(fresh) {
  const shown = new Map([...main.querySelectorAll("img")].map((image) => [image.src, image]));
  for (const image of fresh.querySelectorAll("img")) {
    if (shown.has(image.src)) image.replaceWith(shown.get(image.src));
    shown.delete(image.src);
  }
}

async function go(address, { keepsTyping = false, setsQuery = false } = {}) {
  const page = await load(address);
  if (!page) return;
  const same = new URL(address, location).href === location.href;
  history[same || (typing && !setsQuery) ? "replaceState" : "pushState"](null, "", address);
  typing = keepsTyping;
  if (setsQuery) input.value = new URLSearchParams(location.search).get("q") ?? "";
  show(page);
  scrollTo(0, 0);
}

function refreshWhileReading() {
  if (!main.querySelector("[data-refresh]")) return;
  timer = setTimeout(async () => {
    const page = await load(location.href);
    if (page) show(page);
  }, REFRESH_MS);
}

input.addEventListener("input", () => {
  cancel();
  timer = setTimeout(() => go(typedAddress(), { keepsTyping: true }), TYPING_MS);
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (matchMedia("(pointer: coarse)").matches) input.blur(); // puts the keyboard away
  go(typedAddress());
});

main.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (link?.pathname === "/" && isPlainClick(event)) {
    event.preventDefault();
    go(link.href, { setsQuery: true });
  }
});

addEventListener("popstate", async () => {
  typing = false;
  input.value = new URLSearchParams(location.search).get("q") ?? "";
  const page = await load(location.href);
  if (page) show(page);
});

refreshWhileReading();
