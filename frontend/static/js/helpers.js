// What the other modules share.

const TOAST_MS = 3500;
export const UNREACHABLE = "The server does not answer. Check that pagehound is still running.";

let toastTimer;

export function toast(text) {
  const element = document.getElementById("toast");
  element.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.textContent = ""), TOAST_MS);
}

export function parsePage(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

/** What an error page or an error of the API says. */
export async function reasonOf(response) {
  if (response.headers.get("Content-Type")?.includes("json")) return (await response.json()).error;
  return parsePage(await response.text()).querySelector(".state p")?.textContent ?? response.statusText;
}

export function isTyping(event) {
  return event.target.matches("input, select, textarea");
}

export function hasModifier(event) {
  return event.ctrlKey || event.metaKey || event.altKey;
}

/** Not one that asks for a new tab or window. */
export function isPlainClick(event) {
  return event.button === 0 && !event.shiftKey && !hasModifier(event);
}
