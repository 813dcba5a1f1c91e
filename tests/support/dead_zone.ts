// A program for dns_test.ts. It checks 200 names that get no answer, then 21 that do, and prints
// what became of the first 21 to finish.

import { createSocket } from "node:dgram";
import { checkMany } from "../../src/mod.ts";
import { alarms } from "./findings.ts";
import { authority, leaf } from "./pki.ts";
import { serveChain } from "./sites.ts";

const [A, NXDOMAIN] = [1, 3];
const LOOPBACK_RECORD = Uint8Array.fromHex("c00c000100010000003c00047f000001");

const dns = createSocket("udp4", (query, { port, address }) => {
  if (query.includes("dead")) return;
  const end = query.indexOf(0, 12) + 5;
  const isKnown = query.includes("live");
  const records = isKnown && query[end - 3] === A ? [LOOPBACK_RECORD] : [];
  const header = [0x81, 0x80 | (isKnown ? 0 : NXDOMAIN), 0, 1, 0, records.length, 0, 0, 0, 0];
  dns.send(
    [query.subarray(0, 2), Uint8Array.from(header), query.subarray(12, end), ...records],
    port,
    address,
  );
});
await new Promise((resolve) => dns.bind(53, "127.0.0.1", resolve));

const root = authority("Root");
const { port } = serveChain([leaf(root, { names: ["*.live.test"] })]);
const names = (zone, length) => Array.from({ length }, (_, n) => `host${n}.${zone}.test:${port}`);
const outcomes = {};
let finished = 0;

await checkMany([...names("gone", 1), ...names("dead", 200), ...names("live", 20)], {
  ca: [root.der],
  timeout: 25_000,
  retries: 0,
  onResult(result) {
    const [outcome = "ok"] = alarms(result);
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    if (++finished < 21) return;
    console.log(JSON.stringify(outcomes));
    Deno.exit();
  },
});
