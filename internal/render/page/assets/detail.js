// @ts-check
// The chosen set: its scores, its verdict and its proof in plain words, the sets around it, and its members.

import { onPress } from "./choice.js";
import { html, refresh, set } from "./dom.js";
import { labelList } from "./members.js";
import { overview } from "./overview.js";
import { count, number, score } from "./words.js";

const mostListed = 2000;
const mostChips = 24;
const mostNeighbours = 5;
/** @type {Record<string, string>} */
const provers = { "branch-and-bound": "branch and bound", highs: "HiGHS" };

export class Detail {
  /** @type {string | undefined} */
  id;

  /** @param {Actions} actions */
  constructor(actions) {
    this.summary = html("div");
    this.members = html("div", { id: "members", role: "group", "aria-label": "Members" });
    this.element = html("section", { class: "card detail", tabindex: 0, "aria-label": "Chosen set" }, this.summary, this.members);
    onPress(this.summary, (id) => {
      actions.choose(id);
      this.element.focus({ preventScroll: true }); // the button that had the focus is gone
    });
    this.members.onclick = ({ target }) => {
      const node = /** @type {Element} */ (target).closest("li")?.querySelector("bdi")?.textContent;
      if (node && getSelection()?.isCollapsed) actions.choose(this.id, node);
    };
  }

  /** @param {Showing} showing */
  show(showing) {
    const { chosen, missing, node, closeUp } = showing;
    const id = chosen?.set.id ?? missing;
    if (id !== this.id) this.element.scrollTop = 0;
    this.id = id;
    set(this.element, { class: `card detail ${showing.hue(id ?? "")}` });
    refresh(this.summary, whereabouts(showing), ...(chosen ? description(chosen, showing) : closeUp ? [] : overview(showing)));
    if (!closeUp) return refresh(this.members);
    const { count: size, first } = closeUp.members;
    const listed = first.slice(0, mostListed);
    if (node !== undefined && (listed.length < size && !listed.includes(node))) listed.unshift(node);
    refresh(this.members,
      html("h3", {}, "Members", html("span", { class: "quiet" }, "the best connected first")),
      labelList({ count: size, first: listed }, chosen?.community ? "members.csv" : "groups.csv", node));
  }
}

/**
 * What became of the node or the set that the reader asked for.
 * @param {Showing} showing
 */
function whereabouts({ view, chosen, missing, node, closeUp }) {
  const name = node !== undefined && html("strong", {}, html("bdi", {}, node));
  if (missing && !closeUp) return html("p", { class: "notice" }, name, name && ` is in ${missing}. `, `${missing} is not in this version’s report.`);
  if (!name) return false;
  let place = view.judged && view.division.summary.length ? " stands alone." : " is in no listed set.";
  if (chosen && (closeUp?.members.first.includes(node) || !view.drawing)) place = ` is in ${chosen.set.id}.`;
  else if (closeUp && missing && closeUp.members.count > 1) place = ` is in ${missing}, a group too small for the list.`;
  return html("p", { id: "found", class: "found" }, name, place);
}

/**
 * @param {Chosen} chosen
 * @param {Showing} showing
 */
function description({ set: s, group, community }, showing) {
  const { view } = showing;
  const [inside, leaving] = [number(s.internal), number(s.cut)];
  const kind = [group && (group.level ? `group of level ${group.level}` : "group"), community && "peak"].filter(Boolean).join(" and ");
  return [
    html("h2", {}, html("span", { class: "id swatch" }, s.id), html("span", { class: "quiet" }, `${kind}, ${count(s.k, "member")}`)),
    html("p", { class: "headline" }, html("strong", {}, score(s.alpha)), " persistence, α"),
    html("p", {}, view.graph.weighted
      ? `Edges weighing ${inside} stay inside it, and edges weighing ${leaving} leave.`
      : `Of the ${count(s.internal + s.cut, "edge")} that touch it, ${inside} ${s.internal === 1 ? "stays" : "stay"} inside and ${leaving} ${s.cut === 1 ? "leaves" : "leave"}.`),
    view.judged && (s.significant
      ? claim("verdict strong", "Stronger than chance.", "A search would not find its like in a random graph with the same degrees.")
      : claim("verdict weak", "No more than chance.", "A search finds sets as strong in a random graph with the same degrees.")),
    community && claim(`proof ${community.status}`, ...proof(community, view)),
    group?.followed && html("p", { class: "quiet" }, "It is followed: events tell how it changes."),
    ...(group ? relatives(group, showing) : community ? ingredients(community, showing) : []),
    html("dl", {},
      measure("Stay", s.stay, "a random walker’s chance to remain a step"),
      measure("Null-adjusted", s.nap, "stay, less what random wiring gives (nap)"),
      measure("Conductance", s.conductance, "how leaky its border is; lower is tighter")),
  ];
}

/**
 * @param {string} classes
 * @param {string} verdict
 * @param {string} explanation
 */
function claim(classes, verdict, explanation) {
  return html("p", { class: `claim ${classes}` }, html("strong", {}, verdict), " ", explanation);
}

/**
 * @param {Community} c
 * @param {ReportView} view
 * @returns {[string, string]}
 */
function proof(c, view) {
  const scope = view.containing ? ` that holds “${view.containing}”` : view.graph.components > 1 ? " in the largest component" : "";
  const rivals = `connected set of ${count(c.k, "node")}${scope}`;
  const by = c.prover ? ` by ${provers[c.prover] ?? c.prover}` : "";
  if (c.status === "optimal") return [`✓ Proven best${by}.`, `No ${rivals} has a higher α.`];
  if (c.status === "bounded") {
    const bound = score(Math.ceil((c.upper_bound ?? 1) * 1e4) / 1e4);
    return [`Best found, with a gap of ${score(c.gap ?? 0)}.`, `A better ${rivals} may exist, but it is proven${by} that none has an α above ${bound}.`];
  }
  return ["Best found, not proven.", `A better ${rivals} may exist.${view.pendingProofs > 0 ? " The prover is still at work." : ""}`];
}

/**
 * @param {Group} group
 * @param {Showing} showing
 */
function relatives(group, showing) {
  const { division, view } = showing;
  const parent = division.byId.get(group.parent ?? "");
  const unit = (/** @type {number} */ weight) => (view.graph.weighted ? number(weight) : count(weight, "edge"));
  return [
    chips("Part of", parent ? [[parent.id, count(parent.k, "node")]] : [], showing),
    chips("Made of", division.children(group).map(({ id, k }) => [id, count(k, "node")]), showing),
    chips("Closest to", division.neighbours(group).slice(0, mostNeighbours).map(({ group: { id }, weight }) => [id, unit(weight)]), showing),
  ];
}

/**
 * @param {Community} c
 * @param {Showing} showing
 */
function ingredients({ made_of: shares, shares: total, parts = [] }, showing) {
  if (!shares) return [chips("Holds", parts.map((id) => [id, ""]), showing)];
  return [chips("Made of", shares.map(({ group, nodes, k }) => [group, nodes === k ? `all ${number(k)}` : `${number(nodes)} of ${number(k)}`]), showing, total)];
}

/**
 * Buttons that lead to other groups.
 * @param {string} title
 * @param {[id: string, remark: string][]} entries
 * @param {Showing} showing
 */
function chips(title, entries, { hue }, total = entries.length) {
  const shown = entries.slice(0, mostChips);
  return total > 0 && html("div", { class: "chips" },
    html("h3", {}, title),
    ...shown.map(([id, remark]) => html("button", { class: hue(id), "data-key": id }, html("span", { class: "id swatch" }, id), remark && html("span", { class: "quiet" }, ` ${remark}`))),
    total > shown.length && html("span", { class: "quiet" }, `and ${number(total - shown.length)} more`));
}

/**
 * @param {string} name
 * @param {number} value
 * @param {string} meaning
 */
function measure(name, value, meaning) {
  return html("div", {}, html("dt", {}, name), html("dd", {}, score(value)), html("dd", { class: "quiet" }, meaning));
}
