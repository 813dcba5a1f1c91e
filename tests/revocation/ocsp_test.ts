import assert from "node:assert/strict";
import { check } from "../../src/mod.ts";
import { bytes, corp, ext, ocspError, ocspResponse } from "../support/corp.ts";
import { assertAlarms } from "../support/findings.ts";
import { authority, certificate, crlEntry, HOST, issueCrl } from "../support/pki.ts";
import { flight12 } from "../support/tls_flights.ts";
import { onLoopback } from "../support/tls_server.ts";
import { records } from "../support/tls_wire.ts";

const [REVOKED, UNKNOWN] = [["revocation.revoked"], ["revocation.unknown"]];
const MINUTE = 1 / 1440;

/** A leaf whose responder gives `answer(leaf, request)`: bytes or a Response. */
function withResponder(pki, answer, options = {}) {
  const url = pki.web.publish((request) => {
    const given = answer(leaf, request);
    return given instanceof Response ? given : new Response(given);
  });
  const leaf = pki.leaf({
    crlUrl: undefined,
    ...options,
    extensions: { ...ext.ocsp(url), ...options.extensions },
  });
  return leaf;
}

const delegate = (issuer, options) =>
  certificate("Responder", { issuer, extensions: ext.purposes("ocspSigning"), ...options });

/** How the response is made, the alarms, and what they say. */
const ANSWERS = {
  "good from the issuer": [() => ({}), []],
  "good under a SHA-256 certificate ID": [() => ({ digest: "sha256" }), []],
  "good from a delegate": [({ issuing }) => ({ signer: delegate(issuing) }), []],
  "good and fresh, with no next update": [() => ({ valid: [-MINUTE] }), []],
  "good from a clock that is a little ahead": [() => ({ valid: [2 * MINUTE, 1] }), []],
  "revoked": [() => ({ status: "revoked" }), REVOKED, /says the OCSP responder at/],
  "revoked, though out of date": [() => ({ status: "revoked", valid: [-9, -2] }), REVOKED],
  "unknown": [() => ({ status: "unknown" }), UNKNOWN, /does not know this certificate/],
  "out of date": [() => ({ valid: [-9, -10 * MINUTE] }), UNKNOWN, /it expired on/],
  "from the future": [() => ({ valid: [10 * MINUTE, 6] }), UNKNOWN, /in the future/],
  "old, with no next update": [() => ({ valid: [-2] }), UNKNOWN, /names no next update/],
  "from an impostor": [
    ({ issuing }) => ({ signer: authority(issuing.name) }),
    UNKNOWN,
    /not issued by/,
  ],
  "revoked, from an impostor": [
    ({ issuing }) => ({ status: "revoked", signer: authority(issuing.name) }),
    UNKNOWN,
  ],
  "from a site of the same CA": [
    (pki) => ({ signer: pki.leaf() }),
    UNKNOWN,
    /lacks the OCSP signing purpose/,
  ],
  "from the root's delegate": [
    ({ root }) => ({ signer: delegate(root) }),
    UNKNOWN,
    /not issued by/,
  ],
  "from an expired delegate": [
    ({ issuing }) => ({ signer: delegate(issuing, { valid: [-9, -2] }) }),
    UNKNOWN,
    /is expired/,
  ],
  "from a revoked delegate": [
    ({ issuing, web }) => ({
      signer: delegate(issuing, {
        serial: 7n,
        crlUrl: web.publish(issueCrl(issuing, [crlEntry(7n)])),
      }),
    }),
    UNKNOWN,
    /"Responder" is revoked/,
  ],
};

for (const [title, [optionsFor, codes, says]] of Object.entries(ANSWERS)) {
  Deno.test(`an OCSP answer that is ${title} gives ${codes[0] ?? "good"}`, async () => {
    await using pki = corp();
    const leaf = withResponder(pki, (leaf) => ocspResponse(leaf, pki.issuing, optionsFor(pki)));
    const result = await pki.inspect([leaf, pki.issuing]);
    assertAlarms(result, codes, says);
    assert.equal(result.revocation[0].status, codes[0]?.split(".")[1] ?? "good");
    assert.equal(result.valid, codes !== REVOKED);
  });
}

Deno.test("what is no answer about this certificate says so, and is critical when hard", async () => {
  await using pki = corp();
  const cases = [
    [ocspResponse(pki.leaf(), pki.issuing), /about another certificate/],
    [ocspError(3), /answered tryLater/],
    [ocspError(6), /answered unauthorized/],
    [bytes("<!doctype html>Sign in"), /a web page came in place of an OCSP response/],
  ];
  for (const [answer, says] of cases) {
    const result = await pki.inspect([withResponder(pki, () => answer), pki.issuing], {
      revocation: "hard",
    });
    assertAlarms(result, UNKNOWN, says);
    assert.deepEqual([result.status, result.valid], ["critical", false]);
  }
});

Deno.test("a responder that refuses POST is asked by an escaped GET", async () => {
  await using pki = corp();
  // This serial number puts a slash into the base64.
  const leaf = withResponder(
    pki,
    (leaf, { method }) =>
      method === "POST" ? new Response(null, { status: 405 }) : ocspResponse(leaf, pki.issuing),
    { serial: 0x7fffffffffffn },
  );
  assertAlarms(await pki.inspect([leaf, pki.issuing]), []);
  assert.ok(
    pki.web.hits.some((hit) => /^GET \/file-\d+\/[\w%]*%2F[\w%]*$/.test(hit)),
    `${pki.web.hits}`,
  );
});

Deno.test("where the responder gives no answer, the CRL does", async () => {
  await using pki = corp();
  const crlUrl = pki.web.publish(issueCrl(pki.issuing, [crlEntry(9n)]));
  for (const [serial, codes] of [[9n, REVOKED], [10n, []]]) {
    const result = await pki.inspect([
      withResponder(pki, () => ocspError(2), { serial, crlUrl }),
      pki.issuing,
    ]);
    assertAlarms(result, codes);
    assert.equal(result.revocation[0].source, "crl");
  }
});

async function stapling(pki, leaf, staple) {
  const options = { chain: [leaf.der, pki.issuing.der], key: leaf.keys.privateKey, staple };
  await using server = onLoopback((hello) => records(Object.values(flight12(hello, options))));
  return await check(`127.0.0.1:${server.port}`, { ...pki.usual, servername: HOST });
}

Deno.test("a good staple is enough, and after a bad one the responder is still asked", async () => {
  await using pki = corp();
  const leaf = withResponder(pki, (leaf) => ocspResponse(leaf, pki.issuing, { status: "revoked" }));
  const good = await stapling(pki, leaf, ocspResponse(leaf, pki.issuing));
  assertAlarms(good, []);
  assert.equal(good.revocation[0].source, "staple");
  for (
    const staple of [
      ocspResponse(leaf, pki.issuing, { valid: [-9, -2] }),
      ocspResponse(pki.leaf(), pki.issuing),
      bytes("junk"),
    ]
  ) {
    assertAlarms(await stapling(pki, leaf, staple), ["revocation.bad-staple", ...REVOKED]);
  }
});

Deno.test("must-staple is demanded of a server, and not of a file", async () => {
  await using pki = corp();
  const leaf = pki.leaf({ extensions: ext.mustStaple });
  assertAlarms(await stapling(pki, leaf), ["revocation.must-staple"]);
  assertAlarms(await stapling(pki, leaf, ocspResponse(leaf, pki.issuing)), []);
  assertAlarms(await pki.inspect([leaf, pki.issuing]), []);
});
