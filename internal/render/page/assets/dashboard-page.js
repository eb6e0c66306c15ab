// @ts-check
// The dashboard. Its address ends in #/ID for a graph and #/ for the list. With
// neither, it shows the list until there is exactly one graph, and then opens it.

import { Connection } from "./connection.js";
import { fill, html, refresh, set } from "./dom.js";
import { GraphList } from "./graph-list.js";
import { Header } from "./header.js";
import { LiveGraph } from "./live-graph.js";
import { count, graphFacts, number } from "./words.js";

export class Dashboard {
  status = html("span", { id: "status", class: "status", role: "status" }, "Connecting");
  allGraphs = html("a", { href: "#/" }, "All graphs");
  search = html("div", { class: "slot" });
  header = new Header(this.search, this.allGraphs, this.status);
  main = html("main");
  connection = new Connection((connected) => {
    refresh(set(this.status, { class: connected ? "status connected" : "status" }), connected ? "Live" : "Reconnecting");
  });

  constructor() {
    document.body.append(this.header.element, this.main);
    addEventListener("hashchange", () => this.route());
  }

  route() {
    const id = location.hash.match(/^#\/([\w-]{1,128})$/)?.[1];
    document.title = id ? `${id} · Linger` : "Linger";
    this.header.show(id ?? "Graphs", []);
    this.allGraphs.hidden = !id;
    if (id) this.openGraph(id);
    else this.openList();
  }

  openList() {
    const list = new GraphList();
    fill(this.search);
    fill(this.main, list.element);
    this.connection.follow("ui/graphs", {
      restart() {},
      messages: {
        content: (data) => {
          /** @type {GraphInfo[]} */
          const graphs = JSON.parse(data);
          if (graphs.length === 1 && !location.hash) return location.replace(`#/${graphs[0].id}`);
          this.header.show("Graphs", graphs.length ? [count(graphs.length, "graph")] : []);
          list.show(graphs);
        },
      },
    });
  }

  /** @param {string} id */
  openGraph(id) {
    const graph = new LiveGraph(id);
    fill(this.search, graph.report.search.element);
    fill(this.main, graph.element);
    this.connection.follow(`ui/graphs/${id}`, {
      restart: () => (graph.events = []),
      messages: {
        history: (data) => graph.learn(JSON.parse(data)),
        content: (data) => {
          /** @type {ReportView | null} */
          const view = JSON.parse(data);
          this.header.show(id, view ? [...graphFacts(view.graph), `version ${number(view.graph.version)}`] : []);
          graph.show(view);
        },
      },
    });
  }
}
