// What was found in a CV: boxes over its page, and the list in which a tag is corrected.

import { byId, element } from "./helpers.js";

const SVG = "http://www.w3.org/2000/svg";
const FIELDS = { name: "Name", headline: "Headline", email: "E-mail", phone: "Phone" };

function rectangle([left, top, right, bottom]) {
  const made = document.createElementNS(SVG, "rect");
  const sides = { x: left, y: top, width: right - left, height: bottom - top };
  for (const [name, value] of Object.entries(sides)) made.setAttribute(name, value);
  return made;
}

function layer(name, rectangles) {
  const group = document.createElementNS(SVG, "g");
  group.classList.add(`layer-${name}`);
  for (const each of rectangles) group.append(each);
  return group;
}

function showLayers() {
  for (const { value, checked } of byId("layers").elements) {
    byId("overlay").querySelector(`.layer-${value}`)?.toggleAttribute("hidden", !checked);
  }
}

/** A run's box and its row, which point at each other. */
function runParts(run, tags, correct) {
  const options = [...(run.tag ? [] : [""]), ...new Set([...tags, run.tag].filter(Boolean))];
  const select = element("select", {}, ...options.map((tag) => new Option(tag.replace(":", ": ") || "no tag", tag)));
  select.value = run.tag ?? "";
  select.dataset.start = run.id.split("-")[0];
  select.addEventListener("change", () => correct(run.id, select.value));
  const box = rectangle(run.box);
  box.classList.add(run.tag?.split(":")[0] ?? "untagged");
  box.appendChild(document.createElementNS(SVG, "title")).textContent = run.tag ?? "no tag";
  box.addEventListener("click", () => select.focus());
  select.addEventListener("focus", () => box.classList.add("current"));
  select.addEventListener("blur", () => box.classList.remove("current"));
  const text = element("span", { title: `${run.font.name} ${run.font.size} pt, ${run.font.color}` }, run.text);
  return { box, row: element("li", {}, element("label", {}, text, select)) };
}

export function showFindings(found, correct) {
  const focused = document.activeElement?.dataset.start;
  const parts = found.runs.map((run) => runParts(run, found.tags, correct));
  const layers = Object.entries(found.boxes).map(([name, boxes]) => layer(name, boxes.map(rectangle)));
  byId("overlaid").src = found.picture;
  byId("overlay").replaceChildren(...layers, layer("tags", parts.map(({ box }) => box)));
  byId("runs").replaceChildren(...parts.map(({ row }) => row));
  byId("runs").querySelector(`[data-start="${focused}"]`)?.focus({ preventScroll: true });
  for (const count of document.querySelectorAll("[data-count]")) {
    count.textContent = found.counts[count.dataset.count].toLocaleString("en");
  }
  const facts = Object.entries(FIELDS).map(([key, label]) => [label, found.fields[key]]);
  facts.push(["Sections", found.sections.join(", ")]);
  byId("summary").replaceChildren(
    ...facts.flatMap(([label, value]) => [element("dt", {}, label), element("dd", {}, value || "none found")]),
  );
  showLayers();
}

byId("layers").addEventListener("change", showLayers);
