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
  /** @param {string} graph */
  constructor(graph) {
    this.graph = graph;
  }

  /**
   * @param {string} id
   * @returns {Promise<CloseUp | undefined>}
   */
  async closeUp(id) {
    return (await ask(`ui/graphs/${this.graph}/close-ups/${encodeURIComponent(id)}`)) ?? undefined;
  }

  /** @param {string} node */
  async candidates(node) {
    /** @type {{ nodes?: Record<string, string | null> } | undefined} */
    const answer = await ask(`api/graphs/${this.graph}/lookup?${new URLSearchParams({ node })}`);
    if (!answer) return { matches: [], caveat: "Nodes cannot be looked up now." };
    const [id] = Object.values(answer.nodes ?? {});
    return id ? { matches: [{ node, id }] } : { matches: [], caveat: "Type a node’s whole name to look it up." };
  }
}

/**
 * A failure gives no answer. The header tells of a lost connection, and the next version asks again.
 * @param {string} path
 */
function ask(path) {
  return fetch(path).then((response) => (response.ok ? response.json() : undefined)).catch(() => undefined);
}
