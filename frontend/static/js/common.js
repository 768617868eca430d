// On every page: the theme, copying, menus and the "/" key.

import { copy } from "./clipboard.js";
import { byId, hasModifier, isTyping } from "./helpers.js";

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  root.dataset.theme = theme;
  if (theme === system) localStorage.removeItem("theme");
  else localStorage.setItem("theme", theme);
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-theme-switch]")) switchTheme();
  const copier = target.closest("[data-copy], [data-copy-of]");
  if (copier) copy(copier.dataset.copy ?? byId(copier.dataset.copyOf).innerText, "copy" in copier.dataset);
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
