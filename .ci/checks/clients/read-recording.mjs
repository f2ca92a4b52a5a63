// Reads a recording with the reference MCAP library, as a stream and by its index.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";

const bytes = new Uint8Array(readFileSync(process.argv[2]));
const stream = new McapStreamReader({ validateCrcs: true });
stream.append(bytes);
let streamed = 0;
for (let record; (record = stream.nextRecord()); ) streamed += record.type === "Message" ? 1 : 0;
assert(stream.done());

const reader = await McapIndexedReader.Initialize({
  readable: {
    size: async () => BigInt(bytes.length),
    read: async (offset, size) => bytes.slice(Number(offset), Number(offset + size)),
  },
});
const counts = {};
for await (const message of reader.readMessages({ validateCrcs: true })) {
  const { topic } = reader.channelsById.get(message.channelId);
  counts[topic] = (counts[topic] ?? 0) + 1;
}
const attachments = [];
for await (const attachment of reader.readAttachments({ validateCrcs: true })) attachments.push(attachment.name);
assert.deepEqual(attachments, ["robot.toml", "beacons.csv"]);
assert.equal(Object.values(counts).reduce((sum, count) => sum + count), streamed);
assert.equal(reader.statistics.messageCount, BigInt(streamed));
assert.equal(counts.enclosure, Number(process.argv[3]));
assert(counts.input > counts.enclosure && counts.health > 0);
console.log("@mcap/core read", counts);
