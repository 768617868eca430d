// Uploads chosen or dropped files and folders, one request for each file.

import { byId, element, UNREACHABLE } from "./helpers.js";

const MEGABYTE = 2 ** 20;
const REFRESH_MS = 700;

const form = byId("upload");
const panel = byId("uploads");
const waiting = [];
let run = null;

/** Hidden files and what systems leave in folders, as `pagehound index` passes them over. */
function isClutter(path) {
  return path.includes("/") && /(^|\/)(\.|~\$|thumbs\.db$|desktop\.ini$|__macosx\/)/i.test(path);
}

async function* filesUnder(entry) {
  const path = entry.fullPath.slice(1);
  if (isClutter(path)) return;
  try {
    if (entry.isFile) return yield { file: await new Promise((...ends) => entry.file(...ends)), path };
    const reader = entry.createReader();
    // A folder comes a hundred entries at a time.
    for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
      for (const child of batch) yield* filesUnder(child);
    }
  } catch {
    yield { file: null, path };
  }
}

function send({ file, path }, onProgress) {
  if (!file) return "It cannot be read. Check its permissions.";
  if (file.size > form.dataset.largestMb * MEGABYTE) return `It is larger than ${form.dataset.largestMb} MB.`;
  const body = new FormData();
  body.set("file", file, file.name);
  body.set("folder", path.slice(0, path.lastIndexOf("/") + 1));
  return new Promise((resolve) => {
    const request = new XMLHttpRequest(); // fetch cannot tell how much has been sent
    request.open("POST", form.dataset.api);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded }) => onProgress(Math.min(loaded, file.size));
    request.onload = () => resolve(request.status === 202 ? null : (request.response?.error ?? request.statusText));
    request.onerror = () => resolve(UNREACHABLE);
    request.send(body);
  });
}

function report(text, sentBytes) {
  panel.hidden = false;
  panel.querySelector("p").textContent = text;
  Object.assign(panel.querySelector("progress"), { hidden: sentBytes === null, max: run.bytes || 1, value: sentBytes ?? 0 });
}

async function drain(onChange) {
  const problems = panel.querySelector(".problems");
  problems.replaceChildren();
  let refreshed = 0;
  for (let item; (item = waiting.shift()); ) {
    const text = `Uploading ${++run.started} of ${run.started + waiting.length}: ${item.path}`;
    report(text, run.sentBytes);
    const problem = await send(item, (bytes) => report(text, run.sentBytes + bytes));
    if (problem) problems.append(element("li", {}, `${item.path}: ${problem}`));
    run.sentBytes += item.file?.size ?? 0;
    if (Date.now() - refreshed > REFRESH_MS) {
      refreshed = Date.now();
      onChange();
    }
  }
  const failed = problems.children.length;
  const sent = run.started - failed;
  report(`${sent} ${sent === 1 ? "file" : "files"} uploaded${failed ? `, ${failed} not` : ""}.`, null);
  run = null;
  onChange();
}

function add(items, onChange) {
  const idle = !run;
  run ??= { started: 0, bytes: 0, sentBytes: 0 };
  for (const item of items) {
    waiting.push(item);
    run.bytes += item.file?.size ?? 0;
  }
  if (idle) drain(onChange);
}

async function dropped({ items, files }) {
  // Both lists are emptied as soon as the event has been handled.
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  const found = entries.length ? [] : [...files].map((file) => ({ file, path: file.name }));
  for (const entry of entries) for await (const item of filesUnder(entry)) found.push(item);
  return found;
}

export function acceptUploads(onChange) {
  form.addEventListener("change", ({ target }) => {
    const items = [...target.files].map((file) => ({ file, path: file.webkitRelativePath || file.name }));
    add(items.filter(({ path }) => !isClutter(path)), onChange);
    target.value = "";
  });
  const dragging = (on) => document.body.classList.toggle("dragging", on);
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    dragging(true);
  });
  document.addEventListener("dragleave", (event) => event.relatedTarget || dragging(false));
  document.addEventListener("drop", async (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    dragging(false);
    add(await dropped(event.dataTransfer), onChange);
  });
  addEventListener("beforeunload", (event) => run && event.preventDefault());
}
