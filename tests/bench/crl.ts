// A CRL of a million entries, made by `openssl ca`: verified and searched by us, read by OpenSSL.
// deno task bench:crl [ENTRIES] [ROUNDS]

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { corp } from "../support/corp.ts";
import { opensslCa, revokedRow } from "../support/openssl_ca.ts";
import { keys } from "../support/pki.ts";
import { run, scratch } from "../support/process.ts";
import { compare, measure, TLSDOCTOR } from "./measure.ts";

const [ENTRIES = 1_000_000, ROUNDS = 5] = Deno.args.map(Number);

await using pki = corp();
using folder = scratch();
const root = pki.ca("Large CA", undefined, { keys: keys("rsa") });
const serials = Array.from(
  { length: ENTRIES },
  () => BigInt(`0x7${randomBytes(16).toHex().slice(1)}`),
);
const pem = await opensslCa(folder, root, serials.map((serial) => revokedRow(serial))).crl();
const der = `${folder.path}/crl.der`;
await run("openssl", ["crl", "-in", pem, "-outform", "der", "-out", der]);
const crlUrl = pki.web.publish(Deno.readFileSync(der));
const leaf = folder.write("leaf.pem", pki.leaf({ issuer: root, serial: serials[0], crlUrl }).pem);
const ca = folder.write("ca.pem", root.pem);

const tlsdoctor = (...more) => async () => {
  using cache = scratch();
  const done = await measure([...TLSDOCTOR, "inspect", leaf, "--ca", ca, ...more], {
    env: { TLSDOCTOR_CACHE_DIR: cache.path },
  });
  assert.match(done.stdout, /revocation.revoked/);
  return done;
};
const openssl = (...more) => async () => {
  const done = await measure(["openssl", "crl", "-noout", ...more]);
  assert.equal(done.code, 0);
  return done;
};

await compare(`${ENTRIES} entries, ${Math.round(Deno.statSync(der).size / 2 ** 20)} MB as DER`, {
  "tlsdoctor, downloaded and cached": tlsdoctor(),
  "tlsdoctor --crl, DER": tlsdoctor("--crl", der),
  "tlsdoctor --crl, PEM": tlsdoctor("--crl", pem),
  "openssl crl -noout, DER": openssl("-in", der, "-inform", "der"),
  "openssl crl -noout, PEM": openssl("-in", pem),
}, ROUNDS);
