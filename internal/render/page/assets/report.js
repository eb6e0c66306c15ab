// @ts-check
// One report: the view that its page and the dashboard share. It holds the reader's choices.

import { closeUpOf } from "./close-up.js";
import { CommunityList } from "./communities.js";
import { CurveChart } from "./curve.js";
import { Detail } from "./detail.js";
import { Division } from "./division.js";
import { html, refresh } from "./dom.js";
import { GroupList } from "./groups.js";
import { noteList } from "./header.js";
import { Network } from "./network.js";
import { Search } from "./search.js";

/** @implements {Actions} */
export class Report {
  /** @type {Division | undefined} */
  division;
  /**
   * The reader's choice, which is remembered while its set is away.
   * @type {Match}
   */
  wanted = {};
  opened = false;
  level = 0;
  /** @type {Set<string> | undefined} */
  lately;
  /**
   * The latest close-up asked for. Its content may be of the version before.
   * @type {{ view: ReportView, id: string, content?: CloseUp } | undefined}
   */
  fetched;

  /**
   * @param {import("./palette.js").Palette} palette
   * @param {Source} source
   * @param {(id: string | undefined) => void} changed is told what the reader chooses
   */
  constructor(palette, source, changed = () => {}) {
    this.palette = palette;
    this.source = source;
    this.changed = changed;
    this.search = new Search((text) => this.candidates(text), ({ id, node }) => (node && !this.division?.view.drawing ? this.open(id, node) : this.choose(id, node)));
    const [groups, curve, peaks] = [new GroupList(this), new CurveChart(this), new CommunityList(this)];
    const [network, detail] = [new Network(this), new Detail(this)];
    this.panels = [groups, curve, peaks, network, detail];
    this.problem = html("div", { role: "alert" });
    this.summary = html("p", { id: "summary", class: "summary" });
    this.notes = html("div");
    this.element = html("div", { class: "findings" }, this.problem, this.summary, html("div", { class: "report" },
      html("div", { class: "answers" }, groups.element, curve.element, peaks.element), network.element, detail.element));
    this.element.addEventListener("keydown", ({ key }) => {
      if (key !== "Escape") return;
      if (this.opened) this.close();
      else this.choose(undefined);
    });
  }

  /**
   * @param {string | undefined} id
   * @param {string} [node]
   */
  choose(id, node) {
    this.wanted = { id, node };
    this.opened &&= !!id;
    const group = this.division?.byId.get(id ?? "");
    if (group && !this.division?.levels[this.level]?.includes(group)) this.level = group.level;
    this.render();
    this.changed(id);
  }

  /**
   * @param {string | undefined} id
   * @param {string} [node]
   */
  open(id, node) {
    this.opened = true;
    this.choose(id, node);
  }

  close() {
    this.opened = false;
    this.render();
  }

  /** @param {number} level */
  setLevel(level) {
    const group = this.division?.byId.get(this.wanted.id ?? "");
    this.level = level;
    this.opened = false;
    this.choose(!group ? this.wanted.id : group.level <= level ? this.division?.holder(group, level).id : undefined);
  }

  /** @param {ReportView} view */
  show(view) {
    const division = (this.division = new Division(view));
    for (const level of division.levels.slice(division.familyLevel)) this.palette.admit(level.map(({ id }) => id).filter((id) => !division.isApart(id)));
    this.level = Math.min(this.level, division.levels.length - 1);

    const failure = division.finest.length ? "No curve: " : "Not analysed: ";
    refresh(this.problem, view.error && html("p", { class: "notice problem" }, html("strong", {}, failure), view.error + "."));
    const [lead, ...rest] = view.division.summary;
    refresh(this.summary, lead && html("strong", {}, lead), ...rest.map((sentence) => " " + sentence));
    this.summary.classList.toggle("notice", division.allChance);
    refresh(this.notes, noteList(view.notes));
    this.render();
    this.followNode(division);
  }

  /**
   * A node that the reader has found stays chosen when it moves to another group.
   * @param {Division} division
   */
  async followNode(division) {
    const { wanted } = this;
    const { drawing, communities } = division.view;
    const inPeak = !division.byId.has(wanted.id ?? "") && communities.some((c) => c.id === wanted.id);
    if (wanted.node === undefined || inPeak) return;
    const home = drawing ? drawing.homes[drawing.labels.indexOf(wanted.node)] : await this.source.home?.(wanted.node);
    const holder = division.holderOf(home ?? "", division.byId.get(wanted.id ?? "")?.level ?? 0);
    if (holder && holder.id !== wanted.id && wanted === this.wanted) this.choose(holder.id, wanted.node);
  }

  render() {
    const { division, level, wanted } = this;
    if (!division) return;
    const { view, finest, familyLevel } = division;
    const missing = this.find(wanted.id) ? undefined : wanted.id;
    // With no map to look at, there is always a choice.
    const noMap = !view.drawing && finest.length < 2;
    const fallback = noMap || !finest.length ? (finest.at(0) ?? view.communities.at(0))?.id : undefined;
    const chosen = this.find(wanted.id ?? fallback);
    /** @type {Showing} */
    const showing = {
      view, division, level, chosen, missing, node: wanted.node, lately: this.lately, opened: !!chosen && (this.opened || noMap),
      hue: (id) => (division.isApart(id) ? "hue-apart" : this.palette.hue(division.holderOf(id, Math.max(level, familyLevel))?.id ?? id)),
      closeUp: view.drawing ? chosen && closeUpOf(view.drawing, division, chosen) : this.fetch(view, chosen?.group?.level ? undefined : chosen?.set.id ?? missing),
    };
    for (const panel of this.panels) panel.show(showing);
  }

  /**
   * @param {string | undefined} id
   * @returns {Chosen | undefined}
   */
  find(id) {
    const group = this.division?.byId.get(id ?? "");
    const community = this.division?.view.communities.find((c) => c.id === id);
    const set = community ?? group;
    return set && { set, group, community };
  }

  /**
   * Returns what is known of a set's close-up, and renders again when more is.
   * @param {ReportView} view
   * @param {string | undefined} id
   */
  fetch(view, id) {
    if (!id) return undefined;
    if (this.fetched?.view !== view || this.fetched.id !== id) {
      this.fetched = { view, id, content: this.fetched?.id === id ? this.fetched.content : undefined };
      this.source.closeUp(id).then((content) => {
        if (this.fetched?.id !== id) return;
        this.fetched.content = content;
        this.render();
      });
    }
    return this.fetched.content;
  }

  /**
   * What a search looks among. Of two matches for one node, the earlier counts.
   * @param {string} text
   */
  async candidates(text) {
    const view = this.division?.view;
    if (!view) return { matches: [] };
    const sets = [...view.division.groups, ...view.communities].map(({ id }) => ({ id }));
    if (view.drawing) {
      const { labels, homes } = view.drawing;
      const holder = (/** @type {number} */ v) => this.division?.byId.get(homes[v]) ?? view.communities.find((c) => c.members.includes(labels[v]));
      return { matches: [...labels.map((node, v) => ({ node, id: holder(v)?.id })), ...sets] };
    }
    const { matches, caveat } = await this.source.candidates(text);
    const hubs = view.division.groups.flatMap(({ id, level, hubs = [] }) => (level ? [] : hubs.map((node) => ({ node, id }))));
    return { matches: [...matches, ...hubs, ...sets], caveat };
  }
}
