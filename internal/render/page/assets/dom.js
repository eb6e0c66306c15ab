// @ts-check
// Builds elements. Strings become text nodes, never markup.

/**
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== false && child !== null && child !== undefined));
  return element;
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes undefined removes one
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(typeof value === "number" ? Math.round(value * 100) / 100 : value));
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(set(document.createElement(tag), attributes), ...children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes), ...children);
}

/**
 * Leaves an element alone if nothing has changed, and with it the reader's selection of text.
 * @param {Element} element
 * @param {Child[]} children
 */
export function refresh(element, ...children) {
  const next = fill(/** @type {Element} */ (element.cloneNode()), ...children);
  if (!next.isEqualNode(element)) element.replaceChildren(...next.childNodes);
}

/** @param {Point[]} points */
export function polyline(points) {
  return points.map(({ x, y }, i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
}

/** @param {Point} to */
export function translate({ x, y }) {
  return `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
}

/**
 * @param {string} name its class
 * @param {string} title
 * @param {Child[]} children
 */
export function card(name, title, ...children) {
  return html("section", { class: `card ${name}`, "aria-label": title }, html("h2", {}, title), ...children);
}

/**
 * One entry of a legend.
 * @param {SVGElement} mark centred on the origin
 * @param {string} meaning
 */
export function legendEntry(mark, meaning) {
  return html("span", {}, symbol(mark), meaning);
}

/** @param {SVGElement} mark centred on the origin */
export function symbol(mark) {
  return svg("svg", { class: "symbol", viewBox: "-8 -8 16 16", "aria-hidden": true }, mark);
}

/**
 * Charts are drawn in real pixels, so that their text is as large on a narrow screen.
 * @param {Element} element
 * @param {() => void} redraw
 */
export function onResize(element, redraw) {
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(element);
}

/** The data that the page was written with. */
export function pageData() {
  return JSON.parse(document.getElementById("data")?.textContent ?? "");
}
