// CV templates. The chosen file stays in the browser, and goes with each request.

import { byId, element, reasonOf, UNREACHABLE } from "./helpers.js";
import { showFindings } from "./templates-overlay.js";

const SHELF_SIZE = 6;

const { api, largestMb } = byId("cv-page").dataset;

let sample; // {name, file} or {name, id}
let corrections = new Map();
let xml;
let contentFile;
let running; // only the latest request counts

function say(place, texts, kind = "") {
  byId(place).replaceChildren(...texts.map((text) => element("p", { className: `notice ${kind}` }, text)));
}

/** The answer, or null once the reason is shown. */
async function ask(place, waiting, address, files) {
  running?.abort();
  if (running && running.place !== place && byId("cv-page").ariaBusy === "true") say(running.place, []);
  const own = (running = Object.assign(new AbortController(), { place }));
  const body = files && new FormData();
  for (const [name, file] of Object.entries(files ?? {})) body.append(name, file, name);
  say(place, [waiting]);
  byId("cv-page").ariaBusy = "true";
  try {
    if (Object.values(files ?? {}).some(({ size }) => size > largestMb * 2 ** 20)) {
      say(place, [`The file has more than ${largestMb} MB, which is the limit.`], "fault");
      return null;
    }
    const response = await fetch(api + address, { method: files ? "POST" : "GET", body, signal: own.signal });
    if (response.status === 401) location.assign("/login?next=/templates");
    const answer = response.ok ? await response.json() : null;
    if (answer) say(place, answer.warnings, "warning");
    else say(place, [await reasonOf(response)], "fault");
    return answer;
  } catch {
    if (!own.signal.aborted) say(place, [UNREACHABLE], "fault");
    return null;
  } finally {
    if (running === own) byId("cv-page").ariaBusy = "false";
  }
}

function offer(id, data, type) {
  URL.revokeObjectURL(byId(id).href);
  byId(id).href = URL.createObjectURL(new Blob([data], { type }));
}

async function learn() {
  const query = new URLSearchParams([...corrections].map(([id, tag]) => ["tag", `${id}=${tag}`]));
  if (byId("page").value) query.set("page", byId("page").value);
  const address = sample.file ? "/templates" : `/documents/${sample.id}/template`;
  const found = await ask("learn-messages", "Reading the CV…", `${address}?${query}`, sample.file && { file: sample.file });
  if (!found) return;
  xml = found.xml;
  showFindings(found, correct);
  offer("download-xml", xml, "application/xml");
  byId("original").src = found.picture;
  byId("undo").hidden = !corrections.size;
  byId("check").hidden = byId("give").hidden = false;
  if (!byId("compare").hidden) await apply();
}

function choose(chosen) {
  sample = chosen;
  corrections = new Map();
  byId("sample-name").textContent = chosen.name;
  byId("check").hidden = byId("give").hidden = byId("compare").hidden = true;
  say("apply-messages", []);
  learn();
}

function correct(id, tag) {
  corrections.delete(id); // the latest comes last, and wins
  if (tag) corrections.set(id, tag);
  learn();
}

async function apply() {
  const files = { template: new Blob([xml]), content: contentFile ?? new Blob([byId("content").value]) };
  const made = await ask("apply-messages", "Setting your CV…", "/templates/apply?format=json", files);
  byId("compare").hidden = !made;
  if (!made) return;
  offer("download-pdf", Uint8Array.from(atob(made.pdf), (char) => char.charCodeAt(0)), "application/pdf");
  byId("result-caption").textContent = `Yours: ${made.pages} ${made.pages === 1 ? "page" : "pages"}`;
  const pages = made.pictures.map((src, index) => element("img", { src, alt: `Page ${index + 1} of your CV` }));
  await Promise.allSettled(pages.map((page) => page.decode()));
  byId("result").replaceChildren(...pages);
}

function useContentFile(file) {
  contentFile = file;
  byId("content").hidden = Boolean(file);
  byId("content-file").hidden = !file;
  byId("content-file").firstElementChild.textContent = file ? `The content comes from ${file.name}.` : "";
}

async function fillShelf() {
  const name = byId("shelf-name").value;
  const query = new URLSearchParams({ status: "indexed", name: name || ".pdf", limit: SHELF_SIZE });
  const response = await fetch(`${api}/documents?${query}`).catch(() => null);
  const { documents } = response?.ok ? await response.json() : { documents: [] };
  if (name !== byId("shelf-name").value) return;
  const rows = documents.map(({ id, name }) =>
    element("li", {}, element("button", { title: name, onclick: () => choose({ id, name }) }, name)),
  );
  byId("shelf").replaceChildren(...(rows.length || !name ? rows : [element("li", { className: "meta" }, "No file has that name.")]));
}

function onFile(id, use) {
  byId(id).addEventListener("change", ({ target }) => {
    if (target.files[0]) use(target.files[0]);
    target.value = ""; // so that the same file can be chosen again
  });
}

onFile("sample", (file) => choose({ name: file.name, file }));
onFile("content-chooser", useContentFile);
byId("drop").addEventListener("dragover", (event) => event.preventDefault());
byId("drop").addEventListener("drop", (event) => {
  event.preventDefault();
  const [file] = event.dataTransfer.files;
  if (file) choose({ name: file.name, file });
});
byId("page").addEventListener("change", () => sample && choose(sample));
byId("undo").addEventListener("click", () => {
  corrections.clear();
  learn();
});
byId("type-instead").addEventListener("click", () => useContentFile(null));
byId("apply").addEventListener("click", async () => {
  await apply();
  byId("compare-title").focus({ preventScroll: true });
  if (!byId("compare").hidden) byId("compare").scrollIntoView();
});
if (byId("shelf")) {
  byId("shelf-name").addEventListener("input", fillShelf);
  fillShelf();
}
const { document: id, name } = byId("cv-page").dataset;
if (id) choose({ id, name });
