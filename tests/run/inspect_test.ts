import assert from "node:assert/strict";
import { inspect } from "../../src/mod.ts";
import { encode, encodeInteger } from "../../src/x509/asn1/encode.ts";
import { toPem } from "../../src/x509/certificate.ts";
import { tlsdoctor } from "../support/cli.ts";
import { bytes, corp, ocspError, ocspResponse } from "../support/corp.ts";
import { assertAlarms, found } from "../support/findings.ts";
import { authority, crlEntry, issueCrl, pem, signed } from "../support/pki.ts";
import { scratch } from "../support/process.ts";

Deno.test("a file has its name verified only when one is given", async () => {
  await using pki = corp();
  const chain = [pki.leaf(), pki.issuing];
  assertAlarms(await pki.inspect(chain), []);
  assertAlarms(await pki.inspect(chain, { names: ["wiki.corp.test"] }), ["name.mismatch"]);
});

Deno.test("a private key is held against the leaf, and appears in no output", async () => {
  await using pki = corp();
  using folder = scratch();
  const leaf = pki.leaf();
  const file = folder.write("site.pem", leaf.keyPem + pem(leaf, pki.issuing));
  const run = (key, ...more) =>
    tlsdoctor([
      "inspect",
      file,
      "--ca",
      folder.write("ca.pem", pki.root.pem),
      "--key",
      folder.write("key", key),
      ...more,
    ]);
  const outputs = [
    await run(leaf.keyPem, "-v", "--showcerts"),
    await run(pki.root.keyPem, "--json", "--showcerts"),
  ];
  assert.match(outputs[0].stdout, /^OK .*sha256\/\/.*OpenSSH {2}ecdsa-sha2-nistp256 .*key\.match/s);
  assertAlarms(JSON.parse(outputs[1].stdout).results[0], ["key.mismatch"]);
  for (const { stdout } of outputs) {
    for (const { keyPem } of [leaf, pki.root]) {
      assert.ok(!stdout.includes(keyPem.split("\n")[1].slice(-14)));
    }
  }
});

Deno.test("a damaged block or file is named, and the others are still diagnosed", async () => {
  await using pki = corp();
  using folder = scratch();
  const damaged = folder.write(
    "damaged.pem",
    pem(pki.leaf(), pki.issuing) + pki.root.pem.replace(/\n.*\n/, "\n"),
  );
  const args = [
    "inspect",
    damaged,
    `${folder.path}/gone`,
    "-",
    "--json",
    "--ca",
    folder.write("ca.pem", pki.root.pem),
  ];
  const { results } = JSON.parse(
    (await tlsdoctor(args, { input: pem(pki.leaf(), pki.issuing) })).stdout,
  );
  assertAlarms(results[0], ["input.invalid"], /damaged.pem, line \d+/);
  assertAlarms(results[1], ["input.invalid"], /gone: no such file/);
  assert.deepEqual(results.map(({ chain, status }) => [chain.length, status]), [[2, "critical"], [
    0,
    "critical",
  ], [2, "ok"]]);
});

Deno.test("a CRL is judged by its own expiry and signature", async () => {
  await using pki = corp();
  const crl = (options, signer = pki.root) =>
    issueCrl(signer, [crlEntry(1n), crlEntry(2n)], options);
  const fresh = await inspect(crl(), pki.usual);
  assert.deepEqual([fresh.findings, fresh.documents[0].fields.entries], [[], 2]);
  assert.equal(fresh.expiresAt, fresh.documents[0].fields.nextUpdate);
  assertAlarms(await inspect(crl({ valid: [-6, 1] }), pki.usual), []);
  assertAlarms(await inspect(crl({ valid: [-6, 1] }), { ...pki.usual, warn: 2 }), ["expiry.soon"]);
  assertAlarms(await inspect(crl({ valid: [-29, 1] }), pki.usual), ["revocation.crl-expiring"]);
  assertAlarms(await inspect(crl({ valid: [-9, -2] }), pki.usual), ["expiry.expired"]);
  assertAlarms(await inspect(crl({}, authority("Root CA")), pki.usual), ["signature.unverified"]);
  assert.equal(
    found(await inspect(crl({}, pki.issuing), pki.usual), "signature.unverified").severity,
    "info",
  );
  const altered = crl();
  altered[altered.length - 5] ^= 1;
  assertAlarms(await inspect(altered, pki.usual), ["chain.bad-signature"]);
});

Deno.test("a CRL in the same file as the chain is applied to it", async () => {
  await using pki = corp();
  const crl = toPem(issueCrl(pki.issuing, [crlEntry(6n)]), "X509 CRL");
  assertAlarms(await inspect(bytes(pem(pki.leaf({ serial: 6n }), pki.issuing) + crl), pki.usual), [
    "revocation.revoked",
  ]);
});

Deno.test("an OCSP response is judged by its answer, expiry and signer", async () => {
  await using pki = corp();
  const leaf = pki.leaf();
  const judged = (options) =>
    inspect(ocspResponse(leaf, pki.issuing, options), {
      ...pki.usual,
      untrusted: [pki.issuing.der],
    });
  assert.deepEqual((await judged()).findings, []);
  assertAlarms(await judged({ status: "revoked" }), ["revocation.revoked"]);
  assertAlarms(await judged({ valid: [-9, -2] }), ["expiry.expired"]);
  assertAlarms(await judged({ valid: [-9] }), ["revocation.unknown"]);
  assertAlarms(
    await judged({ signer: leaf }),
    ["signature.unverified"],
    /lacks the OCSP signing purpose/,
  );
  assertAlarms(await inspect(ocspError(3), pki.usual), ["revocation.unknown"], /tryLater/);
});

Deno.test("a request has its own signature verified, and its key compared", async () => {
  await using pki = corp();
  const leaf = pki.leaf();
  const request = (signer) =>
    signed(signer, () => [encodeInteger(0), leaf.name, leaf.parsed.publicKey.der, encode(0xa0)]);
  const good = await inspect(request(leaf), { ...pki.usual, key: bytes(leaf.keyPem) });
  assert.deepEqual([good.findings.map(({ code }) => code), good.documents[0].fields.pin], [[
    "key.match",
  ], leaf.parsed.publicKey.pin]);
  assertAlarms(await inspect(request(pki.root), pki.usual), ["chain.bad-signature"]);
});
