// @ts-check

const colours = 10; // as in charts.css

/** Gives each followed community a colour that it keeps, and that few others have. */
export class Palette {
  /** @type {Map<string, number>} */
  slots = new Map();

  /**
   * Colours any new ones among communities that are seen together.
   * @param {string[]} together
   */
  admit(together) {
    const seen = new Set(together);
    for (const id of together) {
      if (this.slots.has(id)) continue;
      const uses = new Array(colours).fill(0);
      for (const [other, slot] of this.slots) uses[slot] += seen.has(other) ? this.slots.size : 1;
      this.slots.set(id, uses.indexOf(Math.min(...uses)));
    }
  }

  /** @param {Set<string>} wanted */
  keepOnly(wanted) {
    for (const id of this.slots.keys()) if (!wanted.has(id)) this.slots.delete(id);
  }

  /**
   * The class that sets --hue. Any other community has the accent colour.
   * @param {string} id
   */
  hue(id) {
    return `hue-${this.slots.get(id) ?? "accent"}`;
  }
}
