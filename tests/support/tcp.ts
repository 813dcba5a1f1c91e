// Scripted peers for what comes before TLS: in memory, or on loopback.

import { setTimeout as sleep } from "node:timers/promises";
import { concatBytes, utf8Bytes } from "../../src/base/bytes.ts";

export function toBytes(data) {
  return typeof data === "string" ? utf8Bytes(data) : data;
}

/** Bytes from hex, in which spaces are free. */
export function hex(text) {
  return Uint8Array.fromHex(text.replace(/\s/g, ""));
}

/**
 * A Stream whose peer says `turns[0]` at once and the next turn after each write, `size` bytes a
 * read, and closes when it has nothing to say. `written` is what it was sent.
 */
export function scriptedStream(turns, size = Infinity) {
  const written = [];
  let pending = toBytes(turns[0] ?? "");
  return {
    written,
    read() {
      const chunk = pending.subarray(0, size);
      pending = pending.subarray(chunk.length);
      return Promise.resolve(chunk.length > 0 ? chunk : null);
    },
    write(bytes) {
      pending = concatBytes([pending, toBytes(turns[written.push(bytes)] ?? "")]);
      return Promise.resolve();
    },
    close() {},
  };
}

/** A server for `await using`, which closes each connection when `handle` is done with it. */
export function tcpServer(handle, { hostname = "127.0.0.1", port = 0 } = {}) {
  const listener = Deno.listen({ hostname, port });
  const handlers = [];
  const accepting = (async () => {
    for await (const conn of listener) {
      const serve = async () => {
        using _ = conn;
        await handle(conn);
      };
      handlers.push(
        serve().catch((error) => {
          // A client that hangs up is no fault of the test's.
          if (!["ECONNRESET", "EPIPE", "ENOTCONN"].includes(error.code)) throw error;
        }),
      );
    }
  })();
  return {
    port: listener.addr.port,
    /** Waits for the handlers, so a test that leaks its socket does not end. */
    async [Symbol.asyncDispose]() {
      listener.close();
      await accepting;
      await Promise.all(handlers);
    },
  };
}

export async function receive(conn) {
  const buffer = new Uint8Array(65536);
  const length = await conn.read(buffer);
  return length === null ? null : buffer.subarray(0, length);
}

export async function untilClosed(conn) {
  while (await receive(conn));
}

/** A handler that speaks as `scriptedStream` does, then stays silent. It fills `heard`. */
export function speaking(turns, heard = []) {
  return async (conn) => {
    for (const turn of turns) {
      if (turn.length > 0) await conn.write(toBytes(turn));
      const bytes = await receive(conn);
      if (!bytes) return;
      heard.push(bytes);
    }
    await untilClosed(conn);
  };
}

/** A handler that sends `text` again and again, until the client hangs up. */
export function dripping(text, interval = 10) {
  return async (conn) => {
    while (await conn.write(toBytes(text))) await sleep(interval);
  };
}

/** A port that drops connection requests as a firewall does, because its backlog is full. */
export async function blackHole({ hostname = "127.0.0.1", port = 0 } = {}) {
  const held = new DisposableStack();
  const { addr } = held.use(Deno.listen({ hostname, port, tcpBacklog: 1 }));
  while (true) {
    const conn = await Deno.connect({ ...addr, signal: AbortSignal.timeout(300) }).catch(() => {});
    if (!conn) return { port: addr.port, [Symbol.dispose]: () => held.dispose() };
    held.use(conn);
  }
}
