// Keeps the library's page up to date, and sends its forms without leaving it.

import { byId, fetchPart, parsePage, post, toast, UNREACHABLE } from "./helpers.js";
import { keepTicks, showTicked, startTicking } from "./ticks.js";
import { acceptUploads } from "./upload.js";

const BUSY_MS = 800;
const IDLE_MS = 4000;

// What the server last sent for each element, which is how we know that it has changed.
const sent = new WeakMap();
let timer;
let latest = 0;

function update(element, fresh) {
  if ((sent.get(element) ?? element.outerHTML) === fresh.outerHTML || element.querySelector(".menu[open]")) {
    return element;
  }
  sent.set(fresh, fresh.outerHTML);
  keepTicks(element, fresh);
  element.replaceWith(fresh);
  return fresh;
}

/** Row by row, so that an open menu, the focus and the thumbnails stay as they are. */
function updateRecords(freshList) {
  const list = byId("records");
  const wanted = new Set([...freshList.children].map((row) => row.id));
  for (const row of [...list.children]) if (!wanted.has(row.id)) row.remove();
  let before = null;
  for (const fresh of [...freshList.children]) {
    const row = byId(fresh.id);
    if (!row) before ? before.after(fresh) : list.prepend(fresh);
    before = row ? update(row, fresh) : fresh;
  }
}

async function refresh() {
  clearTimeout(timer);
  const ticket = ++latest;
  const html = document.hidden ? null : await fetchPart(location.href);
  if (ticket !== latest) return;
  if (html) {
    const page = parsePage(html);
    for (const id of ["activity", "states", "paging", "categories"]) update(byId(id), page.getElementById(id));
    for (const id of ["library-toolbar", "labelling"]) byId(id).hidden = page.getElementById(id).hidden;
    updateRecords(page.getElementById("records"));
    showTicked();
  } else if (!document.hidden) {
    toast(UNREACHABLE);
  }
  schedule();
}

function schedule() {
  timer = setTimeout(refresh, byId("activity").hidden ? IDLE_MS : BUSY_MS);
}

async function send(event) {
  if (event.submitter?.hasAttribute("formaction")) return; // a tagging comes back with its undo
  event.preventDefault();
  const form = event.target;
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
  form.closest(".menu")?.removeAttribute("open");
  if (await post(form, event.submitter)) form.reset();
  refresh();
}

for (const id of ["records", "labelling"]) byId(id).addEventListener("submit", send);
// Enter would press the form's first button, which is the category's.
byId("labelling").elements.tag.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  event.target.nextElementSibling.click();
});
startTicking();
document.addEventListener("visibilitychange", refresh);
acceptUploads(refresh);
schedule();
