// @ts-check
// The chosen community: its scores and its proof in plain words, and its members.

import { html, refresh, set } from "./dom.js";
import { labelList } from "./members.js";
import { count, list, number, score } from "./words.js";

export class Detail {
  /** @param {import("./palette.js").Palette} palette */
  constructor(palette) {
    this.palette = palette;
    this.summary = html("div");
    this.members = html("div", { id: "members", class: "scroll", tabindex: 0, role: "group", "aria-label": "Members" });
    this.element = html("section", { class: "card detail", "aria-label": "Chosen community" }, this.summary, this.members);
  }

  /**
   * @param {ReportView} view
   * @param {Community | undefined} c
   * @param {string | undefined} missing the community that was chosen, if this version lacks it
   */
  show(view, c, missing) {
    const gone = missing && html("p", { class: "notice" }, `${missing} is not in this version.`);
    if (c?.id !== this.members.dataset.of) this.members.scrollTop = 0;
    set(this.members, { "data-of": c?.id }).hidden = !c;
    if (!c) return refresh(this.summary, html("h2", {}, "No community"), gone);
    const [verdict, explanation] = proof(c, view);
    const [inside, leaving] = [number(c.internal), number(c.cut)];
    refresh(this.summary,
      gone,
      html("h2", { class: this.palette.hue(c.id) }, html("span", { class: "id swatch" }, c.id), html("span", { class: "quiet" }, count(c.k, "member"))),
      html("p", { class: "headline" }, html("strong", {}, score(c.alpha)), " persistence, α"),
      html("p", {}, view.graph.weighted
        ? `Edges weighing ${inside} stay inside it, and edges weighing ${leaving} leave.`
        : `Of the ${count(c.internal + c.cut, "edge")} that touch it, ${inside} ${c.internal === 1 ? "stays" : "stay"} inside and ${leaving} ${c.cut === 1 ? "leaves" : "leave"}.`),
      html("p", { class: `proof ${c.status}` }, html("strong", {}, verdict), " ", explanation),
      c.followed && html("p", { class: "quiet" }, "A followed group: events tell how it changes."),
      !!c.parts?.length && html("p", { class: "quiet" }, `It holds the followed ${c.parts.length > 1 ? "groups" : "group"} ${list(c.parts)}.`),
      html("dl", {},
        measure("Stay", c.stay, "a random walker’s chance to remain a step"),
        measure("Above chance", c.nap, "stay, less what random wiring gives (nap)"),
        measure("Conductance", c.conductance, "how leaky its border is; lower is tighter")),
      html("h3", {}, "Members"));
    refresh(this.members, labelList({ count: c.k, first: c.members }));
  }
}

/**
 * @param {string} name
 * @param {number} value
 * @param {string} meaning
 */
function measure(name, value, meaning) {
  return html("div", {}, html("dt", {}, name), html("dd", {}, score(value)), html("dd", { class: "quiet" }, meaning));
}

/**
 * @param {Community} c
 * @param {ReportView} view
 */
function proof(c, view) {
  const scope = view.containing ? ` that holds “${view.containing}”` : view.graph.components > 1 ? " in the largest component" : "";
  const rivals = `connected set of ${count(c.k, "node")}${scope}`;
  if (c.status === "optimal") return ["✓ Proven best.", `No ${rivals} has a higher α.`];
  if (c.status === "bounded") {
    return ["≤ Bounded.", `The solver stopped early. A better ${rivals} may exist, but none has an α above ${score(Math.ceil((c.upper_bound ?? 1) * 1e4) / 1e4)}.`];
  }
  if (!c.onCurve && c.followed) return ["Not a peak.", "It is listed because it is cohesive, not as the best set of its size."];
  return ["Best found, not proven.", `A better ${rivals} may exist.${view.pendingProofs > 0 ? " The solver is still at work." : ""}`];
}
