// @ts-check
// Where the close-ups and the nodes of a large graph come from.

import { number } from "./words.js";

/**
 * The archive in the page itself, opened when it is first needed.
 * @implements {Source}
 */
export class ArchiveSource {
  /** @type {Promise<Archive> | undefined} */
  archive;
  /** @type {Match[] | undefined} */
  matches;

  /** @param {ReportView} view */
  constructor(view) {
    this.view = view;
  }

  open() {
    return (this.archive ??= unpack(document.getElementById("archive")?.textContent ?? ""));
  }

  /** @param {string} id */
  async closeUp(id) {
    return (await this.open()).closeUps[id];
  }

  async candidates() {
    const { closeUps, searchable } = await this.open();
    const { communities, division, graph } = this.view;
    const groups = new Set(division.groups.map(({ id }) => id));
    const picks = communities.map(({ id }) => id).filter((id) => !groups.has(id));
    const ids = [...Object.keys(closeUps).filter((id) => !picks.includes(id)), ...picks];
    this.matches ??= ids.flatMap((id) => closeUps[id].members.first.map((node) => ({ node, id })));
    const caveat = !searchable ? "Only the listed members of the peaks are searched."
      : searchable < graph.nodes ? `This page holds ${number(searchable)} of the nodes. Export groups.csv for all.` : undefined;
    return { matches: this.matches, caveat };
  }
}

/**
 * @param {string} base64 of gzip of JSON
 * @returns {Promise<Archive>}
 */
function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/**
 * The dashboard's server.
 * @implements {Source}
 */
export class ServerSource {
  /**
   * @param {string} graph
   * @param {() => boolean} divided whether it has groups to look up
   */
  constructor(graph, divided) {
    this.graph = graph;
    this.divided = divided;
  }

  /**
   * @param {string} id
   * @returns {Promise<CloseUp | undefined>}
   */
  async closeUp(id) {
    return (await ask(`ui/graphs/${this.graph}/close-ups/${encodeURIComponent(id)}`)) ?? undefined;
  }

  /**
   * A lookup may be ahead of the report, which the other matches come from.
   * @param {string} text
   */
  async candidates(text) {
    /** @type {[string | undefined, Match[] | null | undefined]} */
    const [id, similar] = await Promise.all([this.home(text), ask(`ui/graphs/${this.graph}/matches?${new URLSearchParams({ text })}`)]);
    const matches = [...(id ? [{ node: text, id }] : []), ...(similar ?? [])];
    return { matches, caveat: similar ? undefined : "Nodes cannot be searched now." };
  }

  /** @param {string} node */
  async home(node) {
    if (!this.divided()) return undefined;
    /** @type {{ nodes?: Record<string, string | null> } | undefined} */
    const answer = await ask(`api/graphs/${this.graph}/lookup?${new URLSearchParams({ node })}`);
    return Object.values(answer?.nodes ?? {}).at(0) ?? undefined;
  }
}

/**
 * A failure gives no answer. The header tells of a lost connection, and the next version asks again.
 * @param {string} path
 */
function ask(path) {
  return fetch(path).then((response) => (response.ok ? response.json() : undefined)).catch(() => undefined);
}
