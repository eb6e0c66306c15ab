"""Runs igraph's Leiden on an edge list, and prints its seconds and communities as JSON."""

import json
import sys
import time

import igraph


def main(path: str) -> None:
    graph: igraph.Graph = igraph.Graph.Read_Edgelist(path, directed=False)
    began: float = time.perf_counter()
    clusters: igraph.VertexClustering = graph.community_leiden("modularity", n_iterations=2)
    seconds: float = time.perf_counter() - began
    json.dump({"Seconds": seconds, "Communities": list(clusters)}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
