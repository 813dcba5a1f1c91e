import assert from "node:assert/strict";
import { parseCipherList, parseProtocolName } from "../../src/tls/mod.ts";
import { CIPHER_SUITES, cipherSuite } from "../../src/tls/registry/cipher_suites.ts";

Deno.test("a version is read in the spellings of other tools", () => {
  const names = ["ssl3", "SSLv3", "1", "1.0", "TLSv1", "tls1_1", " 1.2", "TLS 1.3", "tls13"];
  assert.equal(
    names.map(parseProtocolName).join(" "),
    "SSLv3 SSLv3 TLSv1 TLSv1 TLSv1 TLSv1.1 TLSv1.2 TLSv1.3 TLSv1.3",
  );
  for (const text of ["", "1.4", "ssl2", "3"]) {
    assert.throws(() => parseProtocolName(text), { name: "InputError" });
  }
});

Deno.test("suites are read by IANA name, OpenSSL name or number, in order", () => {
  const list = "tls_aes_256_gcm_sha384, AES128-SHA:EDH-RSA-DES-CBC3-SHA EXP-RC4-MD5,0xC02F:" +
    "ECDHE-RSA-CHACHA20-POLY1305,AES128-SHA";
  assert.deepEqual(parseCipherList(list), [0x1302, 0x2f, 0x16, 0x03, 0xc02f, 0xcca8]);
  for (const { id, name } of CIPHER_SUITES) assert.deepEqual(parseCipherList(name), [id]);
});

Deno.test("OpenSSL's keywords and operators are refused by name", () => {
  for (const text of ["HIGH", "!RC4-SHA", "-RC4-SHA"]) {
    assert.throws(() => parseCipherList(`AES128-SHA:${text}`), { message: new RegExp(text) });
  }
  assert.throws(() => parseCipherList(" ,"), /empty/);
});

Deno.test("a suite's weaknesses follow from its name", () => {
  const weaknesses = (name) => cipherSuite(parseCipherList(name)[0]).weaknesses.join("; ");
  assert.equal(weaknesses("TLS_AES_128_CCM_8_SHA256"), "");
  assert.equal(weaknesses("DHE-RSA-AES128-SHA"), "");
  assert.equal(weaknesses("ECDH-ECDSA-AES128-SHA"), "no forward secrecy");
  assert.equal(weaknesses("ECDHE-RSA-DES-CBC3-SHA"), "the 64-bit block cipher 3DES");
  assert.equal(weaknesses("AECDH-NULL-SHA"), "no authentication; no encryption");
  assert.equal(weaknesses("EXP-EDH-RSA-DES-CBC-SHA"), "export-grade keys; the broken cipher DES");
});

Deno.test("every sound suite is offered ahead of every weak one", () => {
  const weak = CIPHER_SUITES.map(({ weaknesses }) => weaknesses.length > 0);
  assert.ok(weak.lastIndexOf(false) < weak.indexOf(true));
});
