import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { dial } from "../../src/net/dial.ts";
import { firstToConnect } from "../../src/net/race.ts";
import { NoListenerError } from "../../src/net/socket.ts";
import { ConnectError } from "../../src/net/stream.ts";
import { freePort } from "../support/process.ts";
import {
  blackHole,
  dripping,
  receive,
  speaking,
  tcpServer,
  toBytes,
  untilClosed,
} from "../support/tcp.ts";

const PATIENT = { timeout: 60_000 };
const BRIEF = { timeout: 500 };
/** Elsewhere, loopback has one IPv4 address, and a full backlog refuses. */
const LINUX = { ignore: Deno.build.os !== "linux" };

function test(name, fn, options = {}) {
  Deno.test({ name, fn, sanitizeOps: true, sanitizeResources: true, ...options });
}

function at(port, ...addresses) {
  return { host: "app.corp.test", port, addresses: addresses.length ? addresses : ["127.0.0.1"] };
}

test("a connection carries bytes both ways, and closes more than once", async () => {
  await using server = tcpServer(async (conn) => void await conn.write(await receive(conn)));
  const connection = await dial(at(server.port), PATIENT);
  await connection.write(toBytes("ping"));
  assert.deepEqual(await connection.read(), toBytes("ping"));
  assert.equal(await connection.read(), null);
  assert.equal(connection.address, "127.0.0.1");
  connection.close();
  connection.close();
});

test("a refusal is final, and says that nothing listens", async () => {
  const port = freePort();
  const error = await dial(at(port), PATIENT).catch((error) => error);
  assert.ok(error instanceof NoListenerError);
  assert.deepEqual([error.kind, error.transient], ["refused", false]);
  assert.equal(error.message, `127.0.0.1:${port} refused the connection`);
});

test("a reset is transient", async () => {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const connection = await dial(at(listener.addr.port), PATIENT);
  // This resets the connections that were never accepted.
  listener.close();
  await assert.rejects(connection.read(), { kind: "reset", transient: true });
  connection.close();
});

test("silence ends at the deadline, which closes the socket", async () => {
  await using server = tcpServer(untilClosed);
  const connection = await dial(at(server.port), BRIEF);
  const fault = { kind: "timeout", transient: true, message: /did not answer within 0.5 s$/ };
  await assert.rejects(connection.read(), fault);
  await assert.rejects(connection.write(toBytes("late")), fault);
});

test("a drip does not move the deadline", async () => {
  await using server = tcpServer(dripping("x"));
  const connection = await dial(at(server.port), BRIEF);
  await assert.rejects(async () => {
    while (await connection.read());
  }, { kind: "timeout", message: /sent \d+ bytes? and did not finish/ });
});

test("the deadline ends a write that the server does not take", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const connection = await dial(at(listener.addr.port), BRIEF);
  await assert.rejects(connection.write(new Uint8Array(64 << 20)), { kind: "timeout" });
});

test("the deadline covers STARTTLS, and what the server said is kept", async () => {
  await using server = tcpServer(speaking(["220-Please wait\r\n"]));
  const error = await dial(at(server.port), { ...BRIEF, starttls: "smtp" }).catch((error) => error);
  assert.equal(error.kind, "timeout");
  assert.match(error.message, /^Cannot start TLS over SMTP: .*"220-Please wait"$/);
  assert.ok(!(error instanceof NoListenerError));
});

test("a refused STARTTLS closes the socket, and the trace shows the exchange", async () => {
  await using server = tcpServer(speaking(["+OK hi\r\n", "-ERR no\r\n"]));
  const lines = [];
  const options = { ...PATIENT, starttls: "pop3", trace: (line) => lines.push(line) };
  await assert.rejects(dial(at(server.port), options), { kind: "starttls" });
  assert.deepEqual(lines.slice(1), ['< "+OK hi"', '> "STLS"', '< "-ERR no"']);
});

test("connects that are still pending at the deadline are given up", async () => {
  using hole = await blackHole();
  for (const addresses of [["127.0.0.1"], ["127.0.0.1", "127.0.0.2"]]) {
    const error = await dial(at(hole.port, ...addresses), BRIEF).catch((error) => error);
    assert.ok(error instanceof NoListenerError);
    assert.deepEqual([error.kind, error.transient], ["timeout", true]);
    assert.match(error.message, /127.0.0.1:\d+ did not accept a connection within 0.5 s/);
  }
}, LINUX);

test("a black hole and a closed port do not hide an address that works", async () => {
  using hole = await blackHole({ port: freePort() });
  await using server = tcpServer(untilClosed, { hostname: "127.0.0.3", port: hole.port });
  const connection = await dial(at(server.port, "127.0.0.1", "127.0.0.2", "127.0.0.3"), PATIENT);
  assert.equal(connection.address, "127.0.0.3");
  connection.close();
}, LINUX);

test("the deadline still holds for the address that won", async () => {
  await using server = tcpServer(untilClosed);
  const connection = await dial(at(server.port, "127.0.0.1", "127.0.0.2"), BRIEF);
  await assert.rejects(connection.read(), { kind: "timeout" });
});

test("families take turns, and the most telling fault names the failure", async () => {
  const tried = [];
  const attempt = (address) => {
    tried.push(address);
    return Promise.reject(new ConnectError(address === "a" ? "refused" : "failed", address));
  };
  const addresses = ["::1", "::2", "::3", "a", "b"];
  await assert.rejects(firstToConnect(addresses, attempt, 1000, new AbortController().signal), {
    kind: "refused",
    message: "::1; a; ::2; b; and 1 more",
  });
  assert.deepEqual(tried, ["::1", "a", "::2", "b", "::3"]);
});

test("an abort closes every connection with its reason, through one listener", async () => {
  await using server = tcpServer(untilClosed);
  const controller = new AbortController();
  const options = { ...PATIENT, signal: controller.signal };
  const open = await Promise.all(Array.from({ length: 20 }, () => dial(at(server.port), options)));
  const waiting = [
    ...open.map((connection) => connection.read()),
    dial(at(server.port), { ...options, starttls: "imap" }),
    dial(at(server.port, "127.0.0.1", "127.0.0.1"), options),
  ];
  assert.equal(getEventListeners(controller.signal, "abort").length, 1);
  const reason = new Error("stop");
  controller.abort(reason);
  waiting.push(dial(at(server.port), options));
  for (const outcome of await Promise.allSettled(waiting)) assert.equal(outcome.reason, reason);
  assert.equal(getEventListeners(controller.signal, "abort").length, 0);
});
