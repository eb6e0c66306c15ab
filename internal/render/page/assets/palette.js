// @ts-check

export const colours = 16; // as in charts.css

/** Gives each group a colour that it keeps, and that few others have. */
export class Palette {
  /** @type {Map<string, number>} */
  slots = new Map();

  /**
   * Colours any new ones among groups that are seen together.
   * @param {string[]} together
   */
  admit(together) {
    const seen = new Set(together);
    // Sharing a colour with a group in sight is worse than sharing it with all the others.
    const inSight = this.slots.size + 1;
    const uses = new Array(colours).fill(0);
    for (const [id, slot] of this.slots) uses[slot] += seen.has(id) ? inSight : 1;
    for (const id of together) {
      if (this.slots.has(id)) continue;
      const slot = uses.indexOf(Math.min(...uses));
      this.slots.set(id, slot);
      uses[slot] += inSight;
    }
  }

  /** @param {Set<string>} wanted */
  keepOnly(wanted) {
    for (const id of this.slots.keys()) if (!wanted.has(id)) this.slots.delete(id);
  }

  /**
   * The class that sets --hue. Any other set has the accent colour.
   * @param {string} id
   */
  hue(id) {
    return `hue-${this.slots.get(id) ?? "accent"}`;
  }
}
