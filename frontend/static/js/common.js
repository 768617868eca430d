// On every page: the theme, copying, menus and the "/" key.

import { byId, hasModifier, isTyping, toast } from "./helpers.js";

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  root.dataset.theme = theme;
  if (theme === system) localStorage.removeItem("theme");
  else localStorage.setItem("theme", theme);
}

/** A page from another machine has no `navigator.clipboard`, unless it came over HTTPS. */
async function toClipboard(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const give = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", give);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", give);
  if (!copied) throw new Error("Copying was refused.");
}

async function copy({ dataset }) {
  try {
    await toClipboard(dataset.copy ?? byId(dataset.copyOf).innerText);
    toast(dataset.copy ? "Copied with its citation" : "Copied");
  } catch {
    toast("The browser did not allow copying. Select the text instead.");
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-theme-switch]")) switchTheme();
  const copier = target.closest("[data-copy], [data-copy-of]");
  if (copier) copy(copier);
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(target) || target.closest("a")) menu.open = false;
  }
});

document.addEventListener(
  "keydown",
  (event) => {
    const menu = document.querySelector(".menu[open]");
    if (event.key === "Escape" && (menu || document.querySelector(":popover-open"))) {
      event.stopImmediatePropagation(); // it closes only that
      menu?.removeAttribute("open");
      menu?.querySelector("summary").focus();
    } else if (event.key === "/" && !isTyping(event) && !hasModifier(event)) {
      event.preventDefault();
      byId("q").focus();
      byId("q").select();
    }
  },
  { capture: true },
);

// A thumbnail that cannot be drawn gives way to the icon behind it.
document.addEventListener("error", ({ target }) => target.matches?.(".thumbnail img") && target.remove(), true);
