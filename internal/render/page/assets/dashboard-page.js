// @ts-check
// The dashboard. Its address ends in #/ID for a graph and #/ for the list. With
// neither, it shows the list until there is exactly one graph, and then opens it.

import { Connection } from "./connection.js";
import { fill, html, refresh, set } from "./dom.js";
import { GraphList } from "./graph-list.js";
import { Header } from "./header.js";
import { LiveGraph } from "./live-graph.js";
import { count, graphFacts, number } from "./words.js";

const status = html("span", { id: "status", class: "status", role: "status" }, "Connecting");
const allGraphs = html("a", { href: "#/" }, "All graphs");
const header = new Header(allGraphs, status);
const main = html("main");
document.body.append(header.element, main);

const connection = new Connection((connected) => {
  refresh(set(status, { class: connected ? "status connected" : "status" }), connected ? "Live" : "Reconnecting");
});

function openList() {
  const list = new GraphList();
  fill(main, list.element);
  connection.follow("ui/graphs", {
    restart() {},
    messages: {
      content(data) {
        /** @type {GraphInfo[]} */
        const graphs = JSON.parse(data);
        if (graphs.length === 1 && !location.hash) return location.replace(`#/${graphs[0].id}`);
        header.show("Graphs", graphs.length ? [count(graphs.length, "graph")] : []);
        list.show(graphs);
      },
    },
  });
}

/** @param {string} id */
function openGraph(id) {
  const graph = new LiveGraph(id);
  fill(main, graph.element);
  connection.follow(`ui/graphs/${id}`, {
    restart: () => (graph.events = []),
    messages: {
      history: (data) => graph.learn(JSON.parse(data)),
      content(data) {
        /** @type {ReportView | null} */
        const view = JSON.parse(data);
        header.show(id, view ? [...graphFacts(view.graph), `version ${number(view.graph.version)}`] : []);
        graph.show(view);
      },
    },
  });
}

function route() {
  const id = location.hash.match(/^#\/([\w-]{1,128})$/)?.[1];
  document.title = id ? `${id} · Linger` : "Linger";
  header.show(id ?? "Graphs", []);
  allGraphs.hidden = !id;
  if (id) openGraph(id);
  else openList();
}

addEventListener("hashchange", route);
route();
