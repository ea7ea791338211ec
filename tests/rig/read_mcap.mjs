// Prints an MCAP file as JSON, read through its index from a time on: FILE NANOSECONDS.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";

const [path, start] = process.argv.slice(2);
const bytes = readFileSync(path);
const decompressHandlers = { zstd: (input) => execFileSync("zstd", ["-d"], { input, maxBuffer: 1 << 28 }) };
const reader = await McapIndexedReader.Initialize({
  decompressHandlers,
  readable: {
    size: async () => BigInt(bytes.length),
    read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size)),
  },
});
const parse = (data) => JSON.parse(new TextDecoder().decode(data));

const messages = [];
for await (const message of reader.readMessages({ startTime: BigInt(start), validateCrcs: true })) {
  const { topic } = reader.channelsById.get(message.channelId);
  messages.push([topic, String(message.logTime), parse(message.data)]);
}

const channels = {};
for (const { topic, schemaId, metadata } of reader.channelsById.values()) {
  const schema = reader.schemasById.get(schemaId);
  channels[topic] = { schema: schema.name, fields: Object.keys(parse(schema.data).properties), ...Object.fromEntries(metadata) };
}

const stream = new McapStreamReader({ validateCrcs: true, decompressHandlers });
stream.append(bytes);
let streamed = 0;
for (let record; (record = stream.nextRecord()); ) streamed += record.type === "Message" ? 1 : 0;

const counted = Number(reader.statistics.messageCount);
console.log(JSON.stringify({ messages, channels, streamed, counted, chunks: reader.chunkIndexes.length }));
