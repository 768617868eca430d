// The viewer's pages. Every page has a place of its size, and only those near the screen are filled.

import { byId, element, fetchPart, reasonOf, UNREACHABLE } from "./helpers.js";

// The widths that the server draws. The first is what it has already sent.
const WIDTHS = [1280, 1920, 2560];
// Pages that only fly past are not asked for.
const LINGER_MS = 80;
const BUSY_RETRY_MS = 2000;

export class PageViews {
  #near = new Set();
  #layers = new Map();
  #timer;

  /** `layerQuery()` gives the arguments of a page's layer, and `onLayer(pageView)` hears of a new one. */
  constructor(viewer, layerQuery, onLayer) {
    Object.assign(this, { layerQuery, onLayer, api: viewer.dataset.api, isText: "text" in viewer.dataset });
    this.scroller = byId("main");
    this.all = JSON.parse(viewer.dataset.sizes).map((size, index) => this.#place(index + 1, size));
    for (const pageView of this.all) this.scroller.append(pageView);
    const observer = new IntersectionObserver((entries) => this.#observe(entries), {
      root: this.scroller,
      rootMargin: "100% 0px",
    });
    for (const pageView of this.all) observer.observe(pageView);
  }

  /** The page at a third of the screen's height, which is where one reads. */
  get current() {
    const { scrollTop, clientHeight, scrollHeight } = this.scroller;
    if (scrollTop > 0 && scrollTop + clientHeight >= scrollHeight - 1) return this.all.length;
    const line = scrollTop + Math.min(clientHeight, this.all[0].offsetHeight) / 3;
    return Math.max(1, this.all.findLastIndex((pageView) => pageView.offsetTop <= line) + 1);
  }

  /** Scrolls to a place on a page, given as a fraction of its height. */
  show(number, top = 0) {
    const pageView = this.all[number - 1];
    this.scroller.scrollTop = pageView.offsetTop + top * pageView.offsetHeight - (top ? 40 : 12);
  }

  /** Resolves once the page's layer is there. */
  fill(number) {
    const pageView = this.all[number - 1];
    if (!this.isText) this.#fillImage(pageView);
    if (!this.#layers.has(pageView)) this.#layers.set(pageView, this.#fetchLayer(pageView));
    return this.#layers.get(pageView);
  }

  reloadLayers() {
    this.#layers.clear();
    this.fillNear();
  }

  fillNear() {
    for (const pageView of this.#near) this.fill(Number(pageView.dataset.page));
  }

  #place(number, [width, height]) {
    const pageView = byId(`page-${number}`) ?? document.createElement("section");
    if (pageView.isConnected) this.#layers.set(pageView, Promise.resolve());
    pageView.id = `page-${number}`;
    pageView.dataset.page = number;
    pageView.className = this.isText ? "page-view text" : "page-view sized";
    if (!this.isText) pageView.style.aspectRatio = `${width} / ${height}`;
    const image = pageView.querySelector("img");
    if (image) image.onerror = () => this.#explain(pageView, image);
    if (image?.complete && !image.naturalWidth) image.onerror();
    return pageView;
  }

  #observe(entries) {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) this.#near.add(target);
      else if (this.#near.delete(target) && !this.isText) {
        target.replaceChildren();
        this.#layers.delete(target);
      }
    }
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.fillNear(), LINGER_MS);
  }

  #fillImage(pageView) {
    if (pageView.querySelector(".failure")) return;
    const width = WIDTHS.find((each) => each >= pageView.offsetWidth * devicePixelRatio) ?? WIDTHS.at(-1);
    let image = pageView.querySelector("img");
    if (image && width <= (image.dataset.width ?? WIDTHS[0])) return;
    if (!image) pageView.prepend((image = new Image()));
    image.alt = `Page ${pageView.dataset.page}`;
    image.onerror = () => this.#explain(pageView, image);
    image.dataset.width = width;
    image.src = `${this.api}/pages/${pageView.dataset.page}/image?width=${width}`;
  }

  /** A picture does not say why it failed, so the server is asked again. */
  async #explain(pageView, image) {
    const response = await fetch(image.src).catch(() => null);
    if (!image.isConnected) return;
    if (response?.ok || response?.status === 503) {
      image.remove();
      setTimeout(() => this.fillNear(), BUSY_RETRY_MS);
    } else {
      image.replaceWith(element("p", { className: "failure" }, response ? await reasonOf(response) : UNREACHABLE));
    }
  }

  async #fetchLayer(pageView) {
    const query = this.layerQuery();
    const address = `${location.pathname}/pages/${pageView.dataset.page}/sheet?${query}`;
    const html = await fetchPart(address);
    if (html === null) this.#layers.delete(pageView); // so that it is tried again
    if (html === null || query !== this.layerQuery() || !this.#layers.has(pageView)) return;
    pageView.querySelector(".layer")?.remove();
    pageView.insertAdjacentHTML("beforeend", html);
    this.onLayer(pageView);
  }
}
