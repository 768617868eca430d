// What the other modules share.

const TOAST_MS = 3500;
export const UNREACHABLE = "The server does not answer. Check that pagehound is still running.";

let toastTimer;

export const byId = (id) => document.getElementById(id);

export function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

export function toast(text) {
  byId("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId("toast").textContent = ""), TOAST_MS);
}

export function parsePage(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

/** Once the session has ended, a request for a page is sent on to the login, and we follow. */
export function leaveForLogin(response) {
  const ended = new URL(response.url).pathname === "/login";
  if (ended) location.assign(`/login?${new URLSearchParams({ next: location.pathname + location.search })}`);
  return ended;
}

/** The text of a part of a page, or null if it cannot be had. */
export async function fetchPart(address) {
  const response = await fetch(address).catch(() => null);
  return response?.ok && !leaveForLogin(response) ? response.text().catch(() => null) : null;
}

/** Sends a form without leaving the page. Gives the answer, or null once a failure has been shown. */
export async function post(form, submitter) {
  const body = new URLSearchParams(new FormData(form, submitter));
  const response = await fetch(form.action, { method: "POST", body }).catch(() => null);
  if (response?.ok) return leaveForLogin(response) ? null : response;
  toast(response ? await reasonOf(response) : UNREACHABLE);
  return null;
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
