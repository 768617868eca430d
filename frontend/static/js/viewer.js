// The viewer: moving between hits and pages, and zooming. Its address always names the place shown.

import { byId, hasModifier, isPlainClick, isTyping } from "./helpers.js";
import { closeCoveringPanel, followPage, startPanel, togglePanel } from "./panel.js";
import { PageViews } from "./page-views.js";
import "./selection.js";

const ZOOMS = [0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 3];
const SCROLL_REST_MS = 120;

const viewer = byId("viewer");
const stops = JSON.parse(viewer.dataset.stops).map(([number, page]) => ({ number, page }));
const state = new URLSearchParams(location.search);
const query = state.get("q") ?? "";
let hit = Number(viewer.dataset.hit) || null;
let page = Number(viewer.dataset.page);
let zoom = 1;
let ownScrollTop;

const pageViews = new PageViews(viewer, layerQuery, markCurrent);
const { scroller } = pageViews;

function layerQuery() {
  const wanted = { q: query, hit: query ? "" : viewer.dataset.hit, passage: state.get("passage"), recognised: state.get("recognised"), area: state.get("area") };
  return String(new URLSearchParams(Object.entries(wanted).filter(([, value]) => value)));
}

function remember(name, value) {
  if (value) state.set(name, value);
  else state.delete(name);
  history.replaceState(null, "", `?${state}`);
}

function setPage(number) {
  page = number;
  if (document.activeElement !== byId("page")) byId("page").value = number;
  remember("page", number);
  followPage(number);
}

/** After scrolling of ours, which must not be taken for the reader's. */
function arrived(number) {
  ownScrollTop = scroller.scrollTop;
  setPage(number);
}

function showPage(number, top = 0) {
  pageViews.show(number, top);
  arrived(number);
}

function jump(number, top, area) {
  if (area) {
    remember("area", area);
    pageViews.reloadLayers();
  }
  showPage(number, top);
}

function markCurrent(within = scroller) {
  for (const each of within.querySelectorAll(".hit")) each.classList.toggle("current", Number(each.dataset.hit) === hit);
}

function setHit(number) {
  hit = number;
  markCurrent();
  remember("hit", number);
  const position = stops.findIndex((stop) => stop.number === number);
  if (position >= 0) byId("position").textContent = `${position + 1} of ${stops.length}`;
}

async function showHit(number, onPage) {
  setHit(number);
  if (Math.abs(onPage - page) > 1) showPage(onPage);
  await pageViews.fill(onPage);
  if (hit !== number) return;
  const found = pageViews.all[onPage - 1].querySelector(".current");
  if (!found) return showPage(onPage);
  bringIntoView(found);
  arrived(onPage);
}

/** The whole hit if it fits the screen, and else its first matched word. */
function bringIntoView(found) {
  const view = scroller.getBoundingClientRect();
  const whole = found.getBoundingClientRect();
  const fits = whole.height < view.height * 0.8 && whole.width < view.width;
  const target = fits ? found : (found.querySelector(".mark, mark") ?? found.firstElementChild ?? found);
  const box = target.getBoundingClientRect();
  const margin = view.height / 8;
  if (box.top < view.top + margin || box.bottom > view.bottom - margin || box.left < view.left || box.right > view.right) {
    target.scrollIntoView({ block: "center", inline: "center" });
  }
}

/** From the current hit while it is near, and else from the page being read. */
function step(by) {
  if (!stops.length) return;
  let position = stops.findIndex((stop) => stop.number === hit && Math.abs(stop.page - page) <= 1);
  if (position >= 0) position += by;
  else if (by > 0) position = Math.max(0, stops.findIndex((stop) => stop.page >= page));
  else position = stops.findLastIndex((stop) => stop.page <= page);
  const stop = stops.at(position % stops.length);
  showHit(stop.number, stop.page);
}

/** Runs a change of the pages' size, keeping the middle of the screen on the same spot. */
function resizing(change) {
  const pageView = pageViews.all[page - 1];
  const down = (scroller.scrollTop + scroller.clientHeight / 2 - pageView.offsetTop) / pageView.offsetHeight;
  const across = (scroller.scrollLeft + scroller.clientWidth / 2) / scroller.scrollWidth;
  change();
  scroller.scrollTop = pageView.offsetTop + down * pageView.offsetHeight - scroller.clientHeight / 2;
  scroller.scrollLeft = across * scroller.scrollWidth - scroller.clientWidth / 2;
  ownScrollTop = scroller.scrollTop;
  pageViews.fillNear();
}

function setZoom(next = zoom) {
  zoom = next;
  resizing(() => scroller.style.setProperty("--zoom", zoom));
  byId("zoom").textContent = `${Math.round(zoom * 100)}%`;
}

const zoomBy = (by) => setZoom(ZOOMS[ZOOMS.indexOf(zoom) + by]);

function toggleRecognised() {
  const on = scroller.classList.toggle("recognised");
  byId("recognised").ariaChecked = String(on);
  remember("recognised", on ? "1" : null);
  pageViews.reloadLayers();
}

/** To the very list that the reader came from, with its filters and its scroll position. */
function goBack() {
  if (document.referrer.startsWith(`${location.origin}/`) && history.length > 1) history.back();
  else location.href = byId("back").href;
}

const actions = {
  back: goBack,
  next: () => step(1),
  previous: () => step(-1),
  "zoom-in": () => zoomBy(1),
  "zoom-out": () => zoomBy(-1),
  zoom: () => setZoom(1),
  recognised: toggleRecognised,
  "panel-switch": () => resizing(togglePanel),
};
for (const [id, action] of Object.entries(actions)) {
  byId(id)?.addEventListener("click", (event) => {
    if (!isPlainClick(event)) return;
    event.preventDefault();
    action();
  });
}

byId("jump").addEventListener("submit", (event) => {
  event.preventDefault();
  showPage(byId("page").valueAsNumber);
  scroller.focus();
});

byId("find").addEventListener("submit", (event) => {
  event.preventDefault();
  if (byId("q").value === query) return step(1);
  // Replaces this page in the history, so that Back still leads to the results.
  location.replace(`?${new URLSearchParams({ q: byId("q").value })}`);
});

scroller.addEventListener("click", ({ clientX, clientY }) => {
  // The words lie over the hits.
  const clicked = document.elementsFromPoint(clientX, clientY).map((each) => each.closest(".hit")).find(Boolean);
  if (clicked) setHit(Number(clicked.dataset.hit));
});

let scrollTimer;
scroller.addEventListener("scroll", () => {
  clearTimeout(scrollTimer);
  scrollTimer = setTimeout(() => scroller.scrollTop !== ownScrollTop && setPage(pageViews.current), SCROLL_REST_MS);
});

document.addEventListener("keydown", (event) => {
  if (hasModifier(event)) return;
  if (event.key === "Escape") {
    event.preventDefault();
    if (isTyping(event)) scroller.focus();
    else if (!closeCoveringPanel()) goBack();
    return;
  }
  if (isTyping(event)) return;
  const turn = (by) => (stops.length ? step(by) : pageViews.all[page - 1 + by] && showPage(page + by));
  const action = {
    ArrowRight: () => turn(1),
    ArrowLeft: () => turn(-1),
    Enter: event.target === scroller && (() => step(event.shiftKey ? -1 : 1)),
    " ": event.target === byId("recognised") && toggleRecognised,
    "+": () => zoomBy(1),
    "=": () => zoomBy(1),
    "-": () => zoomBy(-1),
  }[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
});

startPanel(jump);
showPage(page);
if (pageViews.all[page - 1].querySelector(`[data-hit="${hit}"]`)) showHit(hit, page);
else if (scroller.querySelector(".area")) {
  bringIntoView(scroller.querySelector(".area"));
  arrived(page);
}
scroller.focus({ preventScroll: true });
