import assert from "node:assert/strict";
import { handshake } from "../../src/tls/handshake.ts";
import { codesOf, findingsOf } from "../support/tls_checks.ts";
import { flight12, flight13, ROOT } from "../support/tls_flights.ts";
import { HOSTILE_SERVERS } from "../support/tls_hostile.ts";
import { inMemory, onLoopback, opener } from "../support/tls_server.ts";
import { join, message, pieces, records } from "../support/tls_wire.ts";

for (const [name, { code, says, script, certificates }] of Object.entries(HOSTILE_SERVERS)) {
  Deno.test(`${name} gives ${code}`, async () => {
    await using server = onLoopback(script);
    const timeout = code === "connect.timeout" ? 300 : undefined;
    const seen = await handshake(opener(server.port, timeout), {});
    const alarms = (await findingsOf(seen)).filter(({ severity }) => severity !== "info");
    assert.deepEqual(alarms.map((found) => found.code), [code]);
    assert.match(alarms[0].message, says);
    assert.equal(seen.certificates.length, certificates);
  });
}

const EVERYTHING = { staple: join("ocsp"), authorities: [ROOT.name] };

const FLIGHTS = {
  "TLS 1.2": (hello, { edit = (_, bytes) => bytes, size } = {}) =>
    records(Object.entries(flight12(hello, EVERYTHING)).map((entry) => edit(...entry)), size),
  "TLS 1.3": (hello, options) => flight13(hello, { ...EVERYTHING, padding: 3, ...options }),
};

const shake = (script) => handshake(inMemory(script).open, { timeout: 0 });

for (const [protocol, flight] of Object.entries(FLIGHTS)) {
  Deno.test(`${protocol} reads alike however records and packets are cut`, async () => {
    for (const size of [1, 2, 3, 5, 64, 333, 2 ** 14]) {
      for (const packet of [1, 4, 7, 1460, 2 ** 16]) {
        const seen = await shake((hello) => pieces(flight(hello, { size }), packet));
        assert.deepEqual(await codesOf(seen), ["tls.client-certificate-requested"]);
      }
    }
  });

  Deno.test(`${protocol} fails where the connection ends at any byte`, async () => {
    for (let missing = 1, more = true; more; missing++) {
      const seen = await shake((hello) => {
        const sent = flight(hello).subarray(0, -missing);
        more = sent.length > 0;
        return more ? sent : undefined;
      });
      assert.equal(seen.failure.kind, "closed");
    }
  });

  Deno.test(`${protocol} fails where any message is cut at any byte`, async () => {
    const lengths = new Map();
    const measure = (name, bytes) => lengths.set(name, bytes.length - 4) && bytes;
    await shake((hello) => flight(hello, { edit: measure }));
    assert.equal(lengths.size, 6);
    for (const [target, length] of lengths) {
      // Up to TLS 1.2 a hello may end before its extensions, which take 7 bytes here.
      const whole = target === "hello" && protocol === "TLS 1.2" ? length - 7 : -1;
      for (let kept = 0; kept < length; kept++) {
        // The length of an ECDSA signature varies.
        const cut = (bytes) => message(bytes[0], bytes.subarray(4, -1).subarray(0, kept));
        const edit = (name, bytes) => name === target ? cut(bytes) : bytes;
        const { failure } = await shake((hello) => flight(hello, { edit }));
        assert.equal(failure?.kind, kept === whole ? undefined : "violation", `${target} ${kept}`);
      }
    }
  });
}
