// @ts-check
// Saves a drawing as an SVG file that needs no style sheet.

import { html, set } from "./dom.js";

const shapeStyles = ["fill", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linejoin", "opacity"];
const textStyles = [...shapeStyles, "paint-order", "font-size", "font-weight", "text-anchor", "dominant-baseline"];

/**
 * @param {SVGSVGElement} image
 * @param {string} name of the file
 */
export function save(image, name) {
  const url = URL.createObjectURL(new Blob([standalone(image)], { type: "image/svg+xml" }));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** @param {SVGSVGElement} image */
function standalone(image) {
  const copy = /** @type {SVGSVGElement} */ (image.cloneNode(true));
  const marks = "path, circle, text";
  const copies = copy.querySelectorAll(marks);
  image.querySelectorAll(marks).forEach((mark, i) => {
    const style = getComputedStyle(mark);
    for (const name of mark.tagName === "text" ? textStyles : shapeStyles) copies[i].setAttribute(name, plainColour(style.getPropertyValue(name)));
  });
  const { width, height } = image.getBoundingClientRect();
  set(copy, { width, height, "font-family": "Helvetica, Arial, sans-serif", "aria-hidden": undefined });
  return legalInXML(new XMLSerializer().serializeToString(copy));
}

/**
 * Few editors read the notation in which a browser gives a mixed colour.
 * @param {string} value
 */
function plainColour(value) {
  const channels = value.match(/^color\(srgb (\S+) (\S+) (\S+)\)$/)?.slice(1);
  return channels ? `rgb(${channels.map((share) => Math.round(255 * Number(share))).join(", ")})` : value;
}

/**
 * Shows the control characters that XML cannot hold by Unicode's pictures of them, as the exports do.
 * @param {string} text
 */
function legalInXML(text) {
  return text.replace(/[\0-\b\v\f\x0e-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0))).replace(/[\ufffe\uffff]/g, "\ufffd");
}
