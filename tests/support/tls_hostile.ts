// Hostile and broken servers, for `inMemory` or `onLoopback`. Each has the finding that it must
// give, a pattern for its message, and how many certificates are still to be reported.

import { keys } from "./pki.ts";
import { flight12, flight13, LEAF, ROOT } from "./tls_flights.ts";
import { HANG, PAUSE } from "./tls_server.ts";
import { alert, join, message, pieces, record, records, u16, u24, u8 } from "./tls_wire.ts";

function* endless(first, again) {
  yield first;
  while (true) yield again;
}

const failed = (says, script, certificates = 0) => (
  { code: "tls.handshake-failed", says, script, certificates }
);
const tls12 = (options) => (hello) => records(Object.values(flight12(hello, options)));
const tls13 = (options) => (hello) => flight13(hello, options);
const without = (unwanted) => (name, bytes) => name === unwanted ? join() : bytes;
const afterHello = (again) => (hello) => endless(records([flight12(hello).hello]), again);
const crowd = Array(500).fill(ROOT.der).with(0, LEAF.der);
const stranger = keys("p256").privateKey;

export const HOSTILE_SERVERS = {
  "endless warning alerts": failed(/more than 32/, afterHello(alert(112, 1))),
  "endless empty records": failed(/more than 32/, afterHello(record(22))),
  "endless hello requests": failed(/more than 32/, afterHello(record(22, message(0)))),
  "endless certificate messages": failed(/Certificate where ServerKeyExchange/, (hello) => {
    const flight = flight12(hello);
    return endless(records([flight.hello]), records([flight.certificate]));
  }, 1),
  "endless ChangeCipherSpecs": failed(/more than 32/, (hello) => {
    const flight = flight13(hello);
    return endless(flight.subarray(0, 5 + flight.readUInt16BE(3)), record(20, u8(1)));
  }),
  "endless application data": failed(/out of turn/, afterHello(record(23, "data"))),
  "a message of 16 MB": failed(/16777215-byte message/, () => (
    endless(record(22, u8(2), u24(0xffffff)), record(22, new Uint8Array(2 ** 14)))
  )),
  "a record of 64 kB": failed(/record of 65535/, () => [join(u8(22), u16(0x303), u16(-1)), HANG]),
  "500 certificates in TLS 1.2": failed(/500 certificates/, tls12({ chain: crowd }), 100),
  "500 certificates in TLS 1.3": failed(/500 certificates/, tls13({ chain: crowd }), 100),
  "no certificates in TLS 1.2": failed(/is empty/, tls12({ chain: [] })),
  "no certificates in TLS 1.3": failed(/is empty/, tls13({ chain: [] })),
  "no signature in TLS 1.2": failed(/ServerKeyExchange was due/, tls12({ parameters: null }), 1),
  "no signature in TLS 1.3": failed(/Verify was due/, tls13({ edit: without("verify") }), 1),
  "no Finished": failed(/closed the connection/, tls13({ edit: without("finished") }), 1),
  "a wrong Finished": failed(
    /Finished does not match/,
    tls13({ edit: (name, bytes) => name === "finished" ? message(20, new Uint8Array(32)) : bytes }),
    1,
  ),
  "an anonymous suite": failed(/anon.*not offered/, tls12({ suite: 0xc018 })),
  "a TLS 1.2 suite in TLS 1.0": failed(/not offered/, tls12({ suite: 0xc02b, version: 0x301 })),
  "an ECDSA signature under an RSA suite": failed(/scheme 0x0403/, tls12({ suite: 0xc02f }), 1),
  "a PKCS #1 signature in TLS 1.3": failed(/scheme 0x0401/, tls13({ scheme: 0x0401 }), 1),
  "compression": failed(/compression/, tls12({ compression: 1 })),
  "an unknown version": failed(/version 0x0305/, tls12({ version: 0x0305 })),
  "a key share of zeros": failed(/key share is not valid/, tls13({ point: new Uint8Array(32) })),
  "a wrong session ID": failed(/session ID/, tls13({ sessionId: [] })),
  "a downgrade": failed(
    /newer version/,
    tls12({ random: join(new Uint8Array(24), "DOWNGRD\x01") }),
    1,
  ),
  "a close after the certificate": failed(
    /closed the connection in the middle/,
    (hello) => records(Object.values(flight12(hello)).slice(0, 2)),
    1,
  ),
  "another's key in TLS 1.2": {
    ...failed(/does not verify/, tls12({ key: stranger }), 1),
    code: "tls.bad-proof",
  },
  "another's key in TLS 1.3": {
    ...failed(/does not verify/, tls13({ key: stranger }), 1),
    code: "tls.bad-proof",
  },
  "endless text": {
    ...failed(/does not speak TLS/, () => endless(join("\x1b[2Jyes\n"), join("yes\n"))),
    code: "tls.not-tls",
  },
  "silence": { ...failed(/./, () => HANG), code: "connect.timeout" },
  "a slow drip": {
    ...failed(/./, (hello) => [
      ...pieces(tls12()(hello).subarray(0, 40), 1).flatMap((byte) => [byte, PAUSE]),
      HANG,
    ]),
    code: "connect.timeout",
  },
};
