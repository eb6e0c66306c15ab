// @ts-check
// Folds events into the lives of groups, and gives the most eventful lives a row each.

import { compareIds } from "./words.js";

/**
 * A group from one step to another. One that began before the history does has no first event.
 * @typedef {object} Life
 * @property {string} id
 * @property {number} from
 * @property {number} until the step at which it was gone, or Infinity
 * @property {boolean} absorbed whether it ended in a merge
 * @property {{ step: number, members: Labels, event?: GroupEvent }[]} states
 * @property {number} row
 * @property {number} interest how much has happened to it
 */

/** @typedef {{ step: number, from: Life, to: Life }} Link */
/** @typedef {{ lives: Life[], links: Link[] }} Story */
/** @typedef {Story & { rows: number, shared: boolean }} Lanes */

/** With more ids than this, rows are used again. No step has more bands either. */
const mostRows = 24;
/** @type {Record<EventKind, number>} */
const interestOf = { merge: 10, split: 10, resurgence: 5, death: 5, growth: 1, contraction: 1, birth: 0 };

/**
 * @param {Step[]} steps
 * @param {GroupEvent[]} events
 * @param {Map<string, Labels>} present the members of those followed now, which may be older than any event
 * @returns {Story} with the lives in order of birth
 */
export function storyOf(steps, events, present) {
  const stepOf = new Map(steps.map((step, i) => [step.version, i]));
  /** @type {Life[]} */
  const lives = [];
  /** @type {Link[]} */
  const links = [];
  /** @type {Map<string, Life>} */
  const latest = new Map();
  const begin = (/** @type {string} */ id, /** @type {number} */ from, /** @type {Life["states"]} */ states = []) => {
    const life = { id, from, until: Infinity, absorbed: false, states, row: 0, interest: 0 };
    lives.push(life);
    latest.set(id, life);
    return life;
  };
  const existing = (/** @type {string} */ id, count = 0, /** @type {string[]} */ first = []) =>
    latest.get(id) ?? begin(id, 0, [{ step: 0, members: { count, first } }]);

  for (const event of events) {
    const { kind, community: id, members, joined, left } = event;
    const step = stepOf.get(event.version) ?? 0;
    const otherIds = (event.from ?? []).filter((other) => other !== id);
    const others = otherIds.map((other) => existing(other, kind === "merge" && otherIds.length === 1 ? joined.count : 0));
    const born = kind === "birth" || kind === "resurgence" || (kind === "split" && others.length > 0);
    let life = born ? undefined : existing(id, members.count - joined.count + left.count);
    if (!life || life.until <= step) life = begin(id, step);
    life.states.push({ step, members, event });
    for (const involved of [life, ...others]) involved.interest += interestOf[kind];
    if (kind === "death") life.until = step;
    for (const other of others) {
      links.push({ step, from: other, to: life });
      if (kind === "merge") Object.assign(other, { until: step, absorbed: true });
    }
  }
  for (const [id, { count, first }] of present) existing(id, count, first);
  return { lives: lives.sort((a, b) => a.from - b.from), links };
}

/**
 * Chooses the lives to draw: those of some groups, then the most eventful, then the largest.
 * @param {Story} story
 * @param {number} steps
 * @param {string[]} pinned
 * @returns {Lanes}
 */
export function lanesOf(story, steps, pinned) {
  const size = (/** @type {Life} */ life) => life.states.at(-1)?.members.count ?? 0;
  const ranked = story.lives.toSorted((a, b) => Number(pinned.includes(b.id)) - Number(pinned.includes(a.id)) || b.interest - a.interest || size(b) - size(a));
  const bands = new Uint8Array(steps);
  const shown = new Set(ranked.filter(({ from, until }) => {
    const span = bands.subarray(from, Math.max(until, from + 1));
    if (span.includes(mostRows)) return false;
    for (let i = 0; i < span.length; i++) span[i]++;
    return true;
  }));
  const lives = story.lives.filter((life) => shown.has(life));
  const links = story.links.filter(({ from, to }) => shown.has(from) && shown.has(to));
  const shared = new Set(lives.map((life) => life.id)).size > mostRows;
  return { lives, links, shared, rows: shared ? packRows(lives, links) : ownRows(lives) };
}

/** @param {Life[]} lives */
function ownRows(lives) {
  const ids = [...new Set(lives.map((life) => life.id))].sort(compareIds);
  for (const life of lives) life.row = ids.indexOf(life.id);
  return ids.length;
}

/**
 * Takes the free row nearest to the life's parent, or to its id's earlier life.
 * @param {Life[]} lives in order of birth
 * @param {Link[]} links
 */
function packRows(lives, links) {
  const parents = new Map(links.filter((link) => link.step === link.to.from).map((link) => [link.to, link.from]));
  /** @type {Map<string, number>} */
  const earlier = new Map();
  /** @type {number[]} */
  const busyUntil = [];
  for (const life of lives) {
    const wanted = parents.get(life)?.row ?? earlier.get(life.id) ?? 0;
    const free = [...busyUntil.keys()].filter((row) => busyUntil[row] + 1 < life.from);
    life.row = free.sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted))[0] ?? busyUntil.length;
    busyUntil[life.row] = life.until;
    earlier.set(life.id, life.row);
  }
  return busyUntil.length;
}

/**
 * @param {Life[]} lives
 * @param {number} step
 */
export function aliveAt(lives, step) {
  return lives.filter((life) => life.from <= step && step < life.until).sort((a, b) => a.row - b.row);
}
