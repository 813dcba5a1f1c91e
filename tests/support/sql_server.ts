// SQL Server's side of MS-TDS section 3.3.5, as far as the end of the TLS handshake.

import assert from "node:assert/strict";
import { concatBytes } from "../../src/base/bytes.ts";
import { preloginResponse, tdsPacket } from "./starttls_scripts.ts";
import { receive, tcpServer } from "./tcp.ts";

const PRELOGIN = 0x12;
const ENCRYPT_ON = 1;
/** Small, so that a certificate spans several packets. */
const PAYLOAD_SIZE = 504;

/** Answers PRELOGIN, then relays the handshake inside its packets to the TLS server on `port`. */
export function sqlServerBefore(port, options) {
  return tcpServer(async (client) => {
    const payloads = payloadsFrom(client);
    const { value: prelogin } = await payloads.next();
    if (!prelogin) return;
    assert.equal(prelogin[0], 0, "VERSION is the first option");
    await client.write(preloginResponse(ENCRYPT_ON));
    using backend = await Deno.connect({ hostname: "127.0.0.1", port });
    const answering = relayInPackets(backend, client).catch(() => {});
    for await (const payload of payloads) await backend.write(payload);
    await backend.closeWrite();
    await answering;
  }, options);
}

async function* payloadsFrom(conn) {
  let buffer = new Uint8Array();
  for (let bytes; (bytes = await receive(conn));) {
    buffer = concatBytes([buffer, bytes]);
    while (buffer.length >= 8) {
      const length = buffer[2] << 8 | buffer[3];
      // The server closes the connection on any other packet.
      if (buffer[0] !== PRELOGIN || length <= 8 || length > 4096) return;
      if (buffer.length < length) break;
      yield buffer.subarray(8, length);
      buffer = buffer.subarray(length);
    }
  }
}

async function relayInPackets(from, to) {
  for (let bytes; (bytes = await receive(from));) {
    for (let end = PAYLOAD_SIZE; end - PAYLOAD_SIZE < bytes.length; end += PAYLOAD_SIZE) {
      const payload = bytes.subarray(end - PAYLOAD_SIZE, end);
      await to.write(tdsPacket(PRELOGIN, payload, end >= bytes.length ? 1 : 0));
    }
  }
}
