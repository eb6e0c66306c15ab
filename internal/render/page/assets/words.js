// @ts-check
// Numbers and times for people to read.

const grouped = new Intl.NumberFormat("en");
const significant = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });
const listed = new Intl.ListFormat("en-GB");

/** Puts c2 before c10. */
export const compareIds = new Intl.Collator("en", { numeric: true }).compare;

/** @param {number} n a count, or a sum of weights */
export function number(n) {
  return (Number.isInteger(n) ? grouped : significant).format(n);
}

/**
 * @param {number} n
 * @param {string} name
 */
export function noun(n, name) {
  return n === 1 ? name : name.replace(/y$/, "ie") + "s";
}

/**
 * @param {number} n
 * @param {string} name
 */
export function count(n, name) {
  return `${number(n)} ${noun(n, name)}`;
}

/** @param {number} share */
export function score(share) {
  return share.toFixed(4);
}

/** @param {string[]} items */
export function list(items) {
  return listed.format(items);
}

/** @param {GraphInfo} graph */
export function graphFacts(graph) {
  const facts = [count(graph.nodes, "node"), count(graph.edges, graph.weighted ? "weighted edge" : "edge")];
  return graph.components > 1 ? [...facts, count(graph.components, "component")] : facts;
}

/**
 * Names steps in UTC, with just the parts of the time that tell them apart.
 * @param {Step[]} steps
 * @returns {(step: Step) => string}
 */
export function stepNamer(steps) {
  const times = steps.flatMap((step) => step.time ?? []);
  const [from, to] = times.every((time) => time.endsWith("T00:00:00Z"))
    ? [0, 10]
    : [times.every((time) => time.startsWith(times[0].slice(0, 10))) ? 11 : 0, times.every((time) => time.endsWith(":00Z")) ? 16 : 19];
  return (step) => step.time?.slice(from, to).replace("T", " ") ?? "now";
}
