// Puts text on the clipboard, and says so.

import { toast } from "./helpers.js";

/** A page from another machine has no `navigator.clipboard`, unless it came over HTTPS. */
async function toClipboard(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const give = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  document.addEventListener("copy", give, true);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", give, true);
  if (!copied) throw new Error("Copying was refused.");
}

export async function copy(text, isCited) {
  try {
    await toClipboard(text);
    toast(isCited ? "Copied with its citation" : "Copied");
  } catch {
    toast("The browser did not allow copying. Select the text instead.");
  }
}
