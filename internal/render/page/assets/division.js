// @ts-check
// A report's groups, and how they nest.

import { colours } from "./palette.js";

export class Division {
  /** @param {ReportView} view */
  constructor(view) {
    const { groups, counts } = view.division;
    this.view = view;
    this.byId = new Map(groups.map((group) => [group.id, group]));
    this.finest = groups.filter((group) => group.level === 0);
    /** The groups at each level, the largest first. */
    this.levels = counts.map((_, level) => [...new Set(this.finest.map((group) => this.holder(group, level)))].sort((a, b) => b.k - a.k));
    this.allChance = view.judged && this.finest.length > 0 && !this.finest.some((group) => group.significant);
    // A map with more linked groups than colours is coloured by coarser ones. Those of a live graph do not last, so there it is not.
    const few = this.levels.findIndex((level) => level.filter((group) => group.cut > 0).length <= colours);
    this.familyLevel = view.drawing || view.tracked ? 0 : few < 0 ? counts.length - 1 : few;
  }

  /**
   * The group that holds another at a level. One that joins no other there stands for itself.
   * @param {Group} group
   * @param {number} level
   * @returns {Group}
   */
  holder(group, level) {
    const parent = this.byId.get(group.parent ?? "");
    return parent && parent.level <= level ? this.holder(parent, level) : group;
  }

  /**
   * @param {string} id
   * @param {number} level
   */
  holderOf(id, level) {
    const group = this.byId.get(id);
    return group && this.holder(group, level);
  }

  /**
   * Whether a group is a whole component, on a map whose colours stand for coarser groups.
   * @param {string} id
   */
  isApart(id) {
    const group = this.byId.get(id);
    return this.familyLevel > 0 && group?.level === 0 && group.cut === 0;
  }

  /**
   * The groups of level 0 in a group.
   * @param {Group} group
   */
  within(group) {
    return this.finest.filter((other) => this.holder(other, group.level) === group);
  }

  /** @param {Group} group */
  children(group) {
    return this.view.division.groups.filter((other) => other.parent === group.id).sort((a, b) => b.k - a.k);
  }

  /**
   * The groups that one of level 0 has the most weight to, as far as the view's links tell.
   * @param {Group} group
   */
  neighbours(group) {
    const { ends, weights = [] } = this.view.division.links;
    const index = this.finest.indexOf(group);
    return ends.flatMap((end, i) => (end === index ? { group: this.finest[ends[i ^ 1]], weight: weights[i >> 1] } : [])).sort((a, b) => b.weight - a.weight);
  }
}
