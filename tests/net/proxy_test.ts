import assert from "node:assert/strict";
import { latin1Text } from "../../src/base/bytes.ts";
import { dial } from "../../src/net/dial.ts";
import { parseProxy } from "../../src/net/proxy/url.ts";
import { NoListenerError } from "../../src/net/socket.ts";
import { freePort } from "../support/process.ts";
import { hex, speaking, tcpServer, toBytes } from "../support/tcp.ts";

const SOCKS_OK = hex("05 00 00 01 7f000001 0001");

/** Dials through a scripted proxy, which connects nowhere. `url` lacks only the host and port. */
async function through(url, turns, { addresses = [], ...options } = {}) {
  const heard = [];
  const trace = [];
  await using server = tcpServer(speaking(["", ...turns], heard));
  const outcome = await dial({ host: "a.test", port: 443, addresses }, {
    timeout: 60_000,
    proxy: parseProxy(`${url}127.0.0.1:${server.port}`),
    trace: (line) => trace.push(line),
    ...options,
  }).catch((error) => error);
  outcome.close?.();
  return { outcome, heard, trace };
}

Deno.test("a proxy's URL is read as curl reads it", () => {
  assert.equal(parseProxy("Proxy.Test").name, "http://proxy.test:1080");
  assert.equal(parseProxy("socks5://proxy.test").resolvesNames, false);
  const { name, resolvesNames, credentials } = parseProxy(
    "SOCKS5H://corp%5Cme:p@s/s:100%@[::1]:9/",
  );
  assert.deepEqual([name, resolvesNames], ["socks5h://[::1]:9", true]);
  assert.deepEqual(credentials, { user: toBytes("corp\\me"), password: toBytes("p@s/s:100%") });
});

Deno.test("a bad URL is refused without being repeated", () => {
  const urls = [
    "ftp://me:secret@p",
    "http://me:secret",
    "http://me:secret@",
    "secret://p",
    "p/secret",
  ];
  for (const url of [...urls, `socks5://me:${"secret".repeat(50)}@p`, ""]) {
    assert.throws(() => parseProxy(url), { name: "InputError", message: /^(?!.*secret)/ });
  }
});

Deno.test("CONNECT names the host and carries the credentials, and the trace does not", async () => {
  const answer = "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.0 200 OK\r\nVia: x\r\n\r\n";
  const { outcome, heard, trace } = await through("http://Aladdin:open%20sesame@", [answer]);
  assert.equal(outcome.address, "a.test");
  assert.match(latin1Text(heard[0]), /^CONNECT a.test:443 HTTP\/1.1\r\nHost: a.test:443\r\n/);
  // The example in RFC 7617 section 2.
  assert.match(latin1Text(heard[0]), /Proxy-Authorization: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==\r\n/);
  assert.match(trace.join("\n"), /^\* Connecting to a.test port 443 through http:\/\/127[\d.:]+$/);
});

Deno.test("a greeting that arrives with the proxy's answer is not lost", async () => {
  const turns = ["HTTP/1.1 200 OK\r\n\r\n+OK ready\r\n", "+OK\r\n"];
  const { heard } = await through("http://", turns, { starttls: "pop3" });
  assert.equal(latin1Text(heard[1]), "STLS\r\n");
});

Deno.test("SOCKS5 sends a name or an address, after the password", async () => {
  const named = await through("socks5h://u:pw@", [hex("0502"), hex("0100"), SOCKS_OK]);
  assert.deepEqual(
    named.heard,
    ["05020002", "01 0175 027077", "05010003 06612e74657374 01bb"].map(hex),
  );
  const bound = hex("05 00 00 03 0170 0001");
  const { heard, outcome } = await through("socks5://", [hex("0500"), bound], {
    addresses: ["::1"],
  });
  assert.deepEqual(heard[1], hex(`05010004 ${"00".repeat(15)}01 01bb`));
  assert.equal(outcome.address, "::1");
});

const DENIED = "HTTP/1.1 407 Denied\r\nProxy-Authenticate:";
const REFUSALS = [
  ["http://", [`${DENIED} Basic\r\n\r\n`], "it needs a user name and password"],
  ["http://me:secret@", [`${DENIED} Basic\r\n\r\n`], "it rejected the user name and password"],
  ["http://me:secret@", [`${DENIED} NTLM\r\n\r\n`], 'it takes "NTLM", and not Basic'],
  ["http://", ["HTTP/1.1 403 Forbidden\r\n\r\n"], 'answered "403 Forbidden"'],
  ["http://", ["HTTP/1.1 503 Later\r\n\r\n"], 'answered "503 Later"', "transient"],
  // A port that echoes would hand the credentials back.
  ["http://me:secret@", ["Proxy-Authorization: Basic bWU6c2VjcmV0\r\n"], "speaks another protocol"],
  ["socks5://", ["HTTP/1.1 400 Bad Request\r\n"], 'it sent "HTTP/1.1 400 Bad Request"'],
  ["socks5://", [hex("05ff")], "needs a user name and password"],
  ["socks5://me:secret@", [hex("0502"), hex("0101")], "rejected the user name and password"],
  ["socks5://", [hex("0500"), hex("0502")], "its rules forbid the connection"],
];

for (const [url, turns, words, transient] of REFUSALS) {
  Deno.test(`a refusal by ${url} says: ${words}`, async () => {
    const { outcome } = await through(url, turns);
    assert.deepEqual([outcome.kind, outcome.transient], ["failed", Boolean(transient)]);
    assert.ok(outcome.message.includes(words), outcome.message);
    assert.doesNotMatch(outcome.message, /secret|c2VjcmV0/);
  });
}

Deno.test("a target that refuses is a closed port, and a proxy that does is not", async () => {
  const { outcome } = await through("socks5://", [hex("0500"), hex("0505")]);
  assert.ok(outcome instanceof NoListenerError);
  assert.equal(outcome.kind, "refused");
  const options = { timeout: 60_000, proxy: parseProxy(`127.0.0.1:${freePort()}`) };
  const error = await dial({ host: "a.test", port: 443, addresses: [] }, options).catch((e) => e);
  assert.ok(!(error instanceof NoListenerError));
  assert.match(error.message, /^Cannot reach the proxy/);
});

Deno.test("the deadline covers a silent proxy", async () => {
  const { outcome } = await through("http://", [], { timeout: 500 });
  assert.equal(outcome.kind, "timeout");
  assert.match(outcome.message, /the proxy .* did not answer within 0.5 s/);
});
