"""Prints what NetworkX and igraph make of pairs of GraphML and GEXF files."""

import json
import sys

import igraph
import networkx


def describe(directed, nodes, edges):
    return {
        "directed": directed,
        "nodes": {n["label"]: {key: n[key] for key in n if key not in ("id", "label")} for n in nodes},
        "edges": {"--".join(sorted((u["label"], v["label"]))): e.get("weight", 1) for u, v, e in edges},
    }


def from_networkx(g):
    assert all(node == label for node, label in g.nodes(data="label"))
    return describe(g.is_directed(), g.nodes.values(), [(g.nodes[u], g.nodes[v], e) for u, v, e in g.edges(data=True)])


def from_igraph(g):
    return describe(g.is_directed(), [v.attributes() for v in g.vs], [(*e.vertex_tuple, e.attributes()) for e in g.es])


json.dump(
    [
        {
            "NetworkX, GraphML": from_networkx(networkx.read_graphml(graphml)),
            "NetworkX, GEXF": from_networkx(networkx.read_gexf(gexf)),
            "igraph, GraphML": from_igraph(igraph.Graph.Read_GraphML(graphml)),
        }
        for graphml, gexf in zip(sys.argv[1::2], sys.argv[2::2])
    ],
    sys.stdout,
)
