// @ts-check
// Prints a graph's latest report and then its events, with nothing but the stock
// NATS client: node consumer.mjs [GRAPH]. Started again, it goes on where it stopped.
import { AckPolicy, jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";

/** @typedef {{graph: {version: number, nodes: number}, communities: unknown[]}} Report */
/** @typedef {{sequence: number, kind: string, community: string, members: string[]}} CommunityEvent */

const graph = process.argv[2] ?? "example";
const connection = await connect({ servers: process.env.NATS_URL ?? "127.0.0.1:4222" });
const manager = await jetstreamManager(connection, { checkAPI: false });
process.once("SIGINT", () => connection.drain());

const latest = await manager.streams.getMessage("LINGER_REPORTS", { last_by_subj: `linger.report.${graph}` });
if (latest) {
  if (!latest.string().startsWith("{")) {
    console.error(`${graph} publishes MessagePack. For JSON, run: linger feed --graph ${graph} --results json`);
    process.exit(1);
  }
  /** @type {Report} */
  const report = latest.json();
  console.log(`version ${report.graph.version} has ${report.graph.nodes} nodes and ${report.communities.length} communities`);
}

// One event in flight keeps them in order, even when one has to be sent again.
const { name } = await manager.consumers.add("LINGER_EVENTS", {
  durable_name: `example-${graph}`,
  filter_subject: `linger.event.${graph}.*`,
  ack_policy: AckPolicy.Explicit,
  max_ack_pending: 1,
});
const events = await manager.jetstream().consumers.get("LINGER_EVENTS", name);
for await (const message of await events.consume()) {
  /** @type {CommunityEvent} */
  const event = message.json();
  console.log(`event ${event.sequence}: ${event.kind} of ${event.community}: ${event.members.join(" ")}`);
  message.ack();
}
