import assert from "node:assert/strict";
import { encode, encodeSequence } from "../../src/x509/asn1/encode.ts";
import { toPem } from "../../src/x509/certificate.ts";
import { bytes, corp, directory, ext } from "../support/corp.ts";
import { assertAlarms, found } from "../support/findings.ts";
import { authority, certificate, crlEntry, issueCrl, pointName } from "../support/pki.ts";

const [REVOKED, UNKNOWN] = [["revocation.revoked"], ["revocation.unknown"]];
const [SUPERSEDED, HOLD, REMOVE] = [4, 6, 8];
const SERIAL = 0x80_01n;
const LISTED = [crlEntry(SERIAL)];
const flag = (number) => encode(0x80 | number, Uint8Array.of(255));

/** Diagnoses a leaf whose distribution points serve these, in turn. */
function against(pki, served, options) {
  const urls = served.map((each) => typeof each === "string" ? each : pki.web.publish(each));
  return pki.inspect(
    [pki.leaf({ serial: SERIAL, extensions: ext.crls(...urls) }), pki.issuing],
    options,
  );
}

/** What is published, the alarms, and what they say. */
const PUBLISHED = {
  "one that lists others": [
    ({ issuing }) => issueCrl(issuing, [crlEntry(SERIAL + 1n), crlEntry(-0x7fffn)]),
    [],
  ],
  "one that lists it": [
    ({ issuing }) => issueCrl(issuing, LISTED),
    REVOKED,
    /serial 8001.*for keyCompromise, says the CRL at/,
  ],
  "one in PEM": [({ issuing }) => bytes(toPem(issueCrl(issuing, LISTED), "X509 CRL")), REVOKED],
  "one that lists it among 20,000": [
    ({ issuing }) =>
      issueCrl(issuing, Array.from({ length: 20_000 }, (_, at) => crlEntry(BigInt(at + 20_000)))),
    REVOKED,
  ],
  "a hold": [
    ({ issuing }) => issueCrl(issuing, [crlEntry(SERIAL, HOLD)]),
    REVOKED,
    /certificateHold/,
  ],
  "an expired one": [
    ({ issuing }) => issueCrl(issuing, [], { valid: [-30, -2] }),
    UNKNOWN,
    /it expired on/,
  ],
  "an expired one that lists it": [
    ({ issuing }) => issueCrl(issuing, LISTED, { valid: [-30, -2] }),
    REVOKED,
  ],
  "one from the future": [
    ({ issuing }) => issueCrl(issuing, [], { valid: [1, 9] }),
    UNKNOWN,
    /in the future/,
  ],
  "one near its end": [({ issuing }) => issueCrl(issuing, [], { valid: [-29, 1] }), [
    "revocation.crl-expiring",
  ]],
  "a forged one": [
    ({ issuing }) => issueCrl(authority(issuing.name), LISTED),
    UNKNOWN,
    /signature does not verify/,
  ],
  "another CA's": [({ root }) => issueCrl(root), UNKNOWN, /it is from "Root CA"/],
  "a login page": [() => bytes("\n<html>Sign in"), UNKNOWN, /a web page came in place of a CRL/],
  "one that is cut short": [
    ({ issuing }) => issueCrl(issuing).subarray(0, 99),
    UNKNOWN,
    /is not a CRL/,
  ],
  "one with an unknown critical extension": [
    ({ issuing }) => issueCrl(issuing, [], { extensions: ext.mystery }),
    UNKNOWN,
    /critical extension/,
  ],
  "one with such an extension on another entry": [
    ({ issuing }) => issueCrl(issuing, [crlEntry(1n, 1, ext.mystery)]),
    UNKNOWN,
    /an entry has/,
  ],
  "one for CAs only": [
    ({ issuing }) => issueCrl(issuing, [], { extensions: ext.scope(flag(2)) }),
    UNKNOWN,
    /only CAs/,
  ],
  "another partition": [
    ({ issuing, web }) =>
      issueCrl(issuing, [], { extensions: ext.scope(pointName(`${web.origin}/other`)) }),
    UNKNOWN,
    /another distribution point/,
  ],
  "a delta alone": [
    ({ issuing }) => issueCrl(issuing, [], { extensions: ext.deltaOf(1) }),
    UNKNOWN,
    /without its base/,
  ],
};

for (const [title, [make, codes, says]] of Object.entries(PUBLISHED)) {
  Deno.test(`a distribution point with ${title} gives ${codes[0] ?? "good"}`, async () => {
    await using pki = corp();
    assertAlarms(await against(pki, [make(pki)]), codes, says);
  });
}

Deno.test("each distribution point is tried in turn, and each failure is named", async () => {
  await using pki = corp();
  const useless = [
    "ldap:///CN=CA,DC=corp?certificateRevocationList",
    "file://pki/ca.crl",
    `${pki.web.origin}/gone`,
  ];
  assertAlarms(await against(pki, [...useless, issueCrl(pki.issuing, LISTED)]), REVOKED);
  assertAlarms(
    await against(pki, useless),
    UNKNOWN,
    /HTTP 404.*--ldap-server HOST.*file: URLs are not followed/,
  );
});

Deno.test("raw spaces in a URL are encoded once, and escapes and plus signs kept", async () => {
  await using pki = corp();
  pki.web.publish(issueCrl(pki.issuing, LISTED), "/Corp%20Issuing%20CA(1)+.crl");
  assertAlarms(await against(pki, [`${pki.web.origin}/Corp Issuing%20CA(1)+.crl`]), REVOKED);
});

Deno.test("CRLs for some reasons are good only when they cover all together", async () => {
  await using pki = corp();
  const only = (bits, entries) =>
    issueCrl(pki.issuing, entries, {
      extensions: ext.scope(encode(0x83, Uint8Array.of(7, ...bits))),
    });
  const [compromises, others] = [[0x60, 0], [0x1f, 0x80]];
  assertAlarms(
    await against(pki, [only(compromises)]),
    UNKNOWN,
    /no CRL covers the reasons affiliationChanged/,
  );
  assertAlarms(await against(pki, [only(compromises), only(others)]), []);
  assertAlarms(
    await against(pki, [only(compromises), only(others, [crlEntry(SERIAL, SUPERSEDED)])]),
    REVOKED,
  );
});

Deno.test("a delta adds revocations and releases holds, and without it nothing is good", async () => {
  await using pki = corp();
  const delta = (entries, base = 5, options) =>
    pki.web.publish(
      issueCrl(pki.issuing, entries, {
        extensions: { ...ext.number(7), ...ext.deltaOf(base) },
        ...options,
      }),
    );
  const withDelta = (entries, url) =>
    against(pki, [
      issueCrl(pki.issuing, entries, { extensions: { ...ext.number(5), ...ext.freshest(url) } }),
    ]);
  const held = [crlEntry(SERIAL, HOLD)];
  assertAlarms(await withDelta([], delta([])), []);
  assertAlarms(await withDelta([], delta(LISTED)), REVOKED);
  assertAlarms(await withDelta(held, delta([])), REVOKED);
  assertAlarms(await withDelta(held, delta([crlEntry(SERIAL, REMOVE)])), []);
  assertAlarms(await withDelta([], `${pki.web.origin}/gone`), UNKNOWN, /delta CRL .*HTTP 404/);
  assertAlarms(
    await withDelta([], delta([], 5, { valid: [-3, -1] })),
    UNKNOWN,
    /delta CRL .*expired/,
  );
  assertAlarms(await withDelta([], delta([], 6)), UNKNOWN, /builds on CRL number 6/);
});

Deno.test("a separate signing key needs its own path to the anchor, unrevoked", async () => {
  await using pki = corp();
  const signedBy = (issuer, options) => {
    const signer = certificate(pki.issuing.name, {
      issuer,
      extensions: ext.usage(0x02),
      ...options,
    });
    return against(pki, [issueCrl(signer)], { untrusted: [signer.der] });
  };
  const crlUrl = pki.web.publish(issueCrl(pki.root, [crlEntry(3n)]));
  assertAlarms(await signedBy(pki.root, { crlUrl }), []);
  assertAlarms(
    await signedBy(pki.root, { crlUrl, serial: 3n }),
    UNKNOWN,
    /its signer .* is revoked/,
  );
  assertAlarms(await signedBy(pki.root, { extensions: ext.usage(0x80) }), UNKNOWN, /lacks cRLSign/);
  assertAlarms(await signedBy(authority("Stranger")), UNKNOWN, /has no valid path/);
});

Deno.test("an indirect CRL speaks of each entry's own issuer", async () => {
  await using pki = corp();
  const fromRoot = (entries, ...scope) => {
    const url = pki.web.publish(
      issueCrl(pki.root, entries, { extensions: scope[0] && ext.scope(...scope) }),
    );
    const extensions = ext.points(ext.point(url, encode(0xa2, directory(pki.root.name))));
    return pki.inspect([pki.leaf({ serial: SERIAL, extensions }), pki.issuing]);
  };
  const switching = crlEntry(1n, 1, {
    "2.5.29.29": { value: encodeSequence(directory(pki.issuing.name)), critical: true },
  });
  assertAlarms(await fromRoot([...LISTED, switching], flag(4)), []);
  assertAlarms(await fromRoot([switching, ...LISTED], flag(4)), REVOKED);
  assertAlarms(await fromRoot([]), UNKNOWN);
});

Deno.test("a revoked intermediate is found, also where it is trusted beside its root", async () => {
  await using pki = corp();
  const fallen = pki.ca("Fallen CA", pki.root, {
    serial: SERIAL,
    crlUrl: pki.web.publish(issueCrl(pki.root, LISTED)),
  });
  for (const ca of [[pki.root.der], [pki.root.der, fallen.der]]) {
    const result = await pki.check([pki.leaf({ issuer: fallen }), fallen], { ca });
    assertAlarms(result, REVOKED, /"Fallen CA"/);
    assert.deepEqual(result.revocation.map(({ status }) => status), ["good", "revoked", "skipped"]);
  }
});

Deno.test("supplied CRLs serve offline, and the newest decides on a hold", async () => {
  await using pki = corp();
  const [rootCrl, clean] = [issueCrl(pki.root), issueCrl(pki.issuing)];
  const held = issueCrl(pki.issuing, [crlEntry(SERIAL, HOLD)], { valid: [-2, 9] });
  const offline = (...crls) => against(pki, [clean], { offline: true, crls: [rootCrl, ...crls] });
  assertAlarms(await offline(), UNKNOWN, /--offline/);
  assertAlarms(await offline(held), REVOKED);
  assertAlarms(await offline(held, clean), []);
  assert.deepEqual(pki.web.hits, []);
});

Deno.test("with no source it is a remark, critical when hard, and nothing when off", async () => {
  await using pki = corp();
  const chain = [pki.leaf({ crlUrl: undefined }), pki.issuing];
  const severity = async (revocation) =>
    found(await pki.inspect(chain, { revocation }), "revocation.none")?.severity;
  assert.deepEqual([await severity("soft"), await severity("hard"), await severity("off")], [
    "info",
    "critical",
    undefined,
  ]);
});

Deno.test("a broken path is not asked about, unless its fault is ignored", async () => {
  await using pki = corp();
  const crlUrl = pki.web.publish(issueCrl(pki.issuing, LISTED));
  const chain = [pki.leaf({ serial: SERIAL, crlUrl, extensions: ext.mystery }), pki.issuing];
  assertAlarms(await pki.inspect(chain), ["chain.unknown-critical-extension"]);
  assert.deepEqual(pki.web.hits, []);
  assertAlarms(await pki.inspect(chain, { ignore: ["chain.*"] }), REVOKED);
});

Deno.test("an old supplied delta does not stand in for the published one", async () => {
  await using pki = corp();
  const delta = (number, entries) =>
    issueCrl(pki.issuing, entries, { extensions: { ...ext.number(number), ...ext.deltaOf(8) } });
  const extensions = { ...ext.number(10), ...ext.freshest(pki.web.publish(delta(12, LISTED))) };
  assertAlarms(
    await against(pki, [issueCrl(pki.issuing, [], { extensions })], { crls: [delta(9, [])] }),
    REVOKED,
  );
});

Deno.test("under hard, to ignore that a path is untrusted is not to have an answer", async () => {
  await using pki = corp();
  const options = { ca: [authority("Other").der], revocation: "hard" };
  const chain = [pki.leaf(), pki.issuing];
  assertAlarms(await pki.inspect(chain, options), ["chain.untrusted"]);
  assertAlarms(
    await pki.inspect(chain, { ...options, ignore: ["chain.untrusted"] }),
    UNKNOWN,
    /Nobody was asked/,
  );
});
