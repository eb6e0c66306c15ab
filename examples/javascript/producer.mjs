// @ts-check
// Feeds a graph with nothing but the stock NATS client: node producer.mjs [GRAPH]
import { randomUUID } from "node:crypto";
import { jetstream } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";

const graph = process.argv[2] ?? "example";
const connection = await connect({ servers: process.env.NATS_URL ?? "127.0.0.1:4222" });

/**
 * Returns once the update is on disk. Its id would make a retry count once.
 * @param {Record<string, unknown>} update
 * @returns {Promise<void>}
 */
async function send(update) {
  const { seq } = await jetstream(connection).publish(`linger.in.${graph}`, JSON.stringify({ id: randomUUID(), ...update }));
  console.log(`stored version ${seq}`);
}

/**
 * @param {string[]} nodes
 * @returns {string[][]} an edge between every two of them
 */
function clique(nodes) {
  return nodes.flatMap((node, i) => nodes.slice(0, i).map((other) => [node, other]));
}

// Results are MessagePack unless a graph's options ask for JSON.
await send({ replace: true, options: { encoding: "json" } });
await send({
  add: [...clique(["oak", "elm", "ash", "yew", "fir"]), ...clique(["cod", "eel", "ray", "gar", "koi", "dab"]), ["oak", "cod"]],
});
await connection.drain();
