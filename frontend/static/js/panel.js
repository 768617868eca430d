// The viewer's side panel, which follows the page being read.

import { byId, fetchPart, isPlainClick, post } from "./helpers.js";

const viewer = byId("viewer");
const panel = byId("panel");
const text = byId("panel-text");
const narrow = matchMedia("(max-width: 860px)");
let page = Number(viewer.dataset.page);

function choose(name) {
  for (const tab of panel.querySelectorAll("[data-panel]")) {
    const chosen = tab.dataset.panel === name;
    tab.ariaCurrent = chosen ? "true" : null;
    byId(`panel-${tab.dataset.panel}`).hidden = !chosen;
  }
  followPage(page);
}

async function loadText(number) {
  const state = new URLSearchParams(location.search);
  const query = new URLSearchParams({ q: state.get("q") ?? "", passage: state.get("passage") ?? "" });
  const html = await fetchPart(`${location.pathname}/pages/${number}/text?${query}`);
  if (html && number === page) {
    text.innerHTML = html;
    text.scrollTop = 0;
  }
}

export function followPage(number) {
  page = number;
  if (!text.hidden && Number(byId("clean-text").dataset.page) !== number) loadText(number);
  followCategory(number);
  const headings = [...panel.querySelectorAll(".outline a")];
  const here = headings.find((a) => Number(a.dataset.page) === number) ?? headings.findLast((a) => a.dataset.page < number);
  if (panel.querySelector(".outline a[aria-current]")?.dataset.page !== here?.dataset.page) markHeading(here);
}

/** The form that labels one page is about the page being read. */
function followCategory(number) {
  const form = byId("page-category");
  if (!form || form.contains(document.activeElement)) return;
  const run = [...panel.querySelectorAll(".runs a")].findLast((a) => Number(a.dataset.page) <= number);
  form.elements.page.value = form.querySelector("output").value = number;
  form.elements.category.value = run?.dataset.category ?? "";
}

/** A form sent in the usual way would drop the query, and stand between Back and the results. */
async function send(event) {
  event.preventDefault();
  if (!(await post(event.target, event.submitter))) return;
  const place = new URLSearchParams(location.search);
  place.set("panel", event.target.dataset.then);
  location.replace(`?${place}`);
}

function markHeading(heading) {
  panel.querySelector(".outline a[aria-current]")?.removeAttribute("aria-current");
  heading?.setAttribute("aria-current", "true");
}

/** Only on a phone does the panel cover the page. Returns whether it did. */
export function closeCoveringPanel() {
  const covered = narrow.matches && viewer.classList.contains("panel-open");
  viewer.classList.remove("panel-open");
  return covered;
}

/** `onJump(page, top, area)` is called for a chosen heading, table, figure, signature or fact. */
export function startPanel(onJump) {
  panel.addEventListener("submit", send);
  panel.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-panel], a[data-page]");
    if (!link || !isPlainClick(event)) return;
    event.preventDefault();
    if (link.dataset.panel) return choose(link.dataset.panel);
    if (link.closest(".outline")) markHeading(link);
    closeCoveringPanel();
    onJump(Number(link.dataset.page), Number(link.dataset.top), link.dataset.area);
  });
}

export function togglePanel() {
  viewer.classList.toggle(narrow.matches ? "panel-open" : "panel-closed");
}
