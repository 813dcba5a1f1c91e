// Our decoding of every root in the system's store, beside OpenSSL's.

import assert from "node:assert/strict";
import { lookUpHashed } from "../../src/trust/store/hashed_folder.ts";
import { loadTrustStore } from "../../src/trust/store/mod.ts";
import { formatSerial, toPem } from "../../src/x509/certificate.ts";
import { verifySigned } from "../../src/x509/signature.ts";
import { read } from "../files/fixtures.ts";
import { run } from "../support/process.ts";

const BUNDLE = "/etc/ssl/certs/ca-certificates.crt";
const { certificates: ROOTS, problems } = await read(Deno.readFileSync(BUNDLE));

async function viewOfOpenSsl({ der }) {
  const { stdout } = await run("openssl", [
    ...["x509", "-noout", "-text", "-serial", "-dates", "-pubkey", "-dateopt", "iso_8601"],
    ...["-nameopt", "utf8,sep_comma_plus_space,sname"],
  ], { input: toPem(der) });
  const field = (label) => new RegExp(`^ *${label}(.*)$`, "m").exec(stdout)?.[1];
  const section = /X509v3 extensions:\n([^]*?)\n {4}Signature Alg/.exec(stdout)?.[1] ?? "";
  const extensions = section.split(/^ {12}(?=\S.*: ?(?:critical)?$)/m).slice(1).map((text) => {
    const [heading, ...lines] = text.split("\n");
    return { critical: heading.endsWith("critical"), text: lines.join("\n").trim() };
  });
  const fields = {
    version: parseInt(field("Version: ")),
    subject: field("Subject: "),
    issuer: field("Issuer: "),
    serial: field("serial=").toLowerCase(),
    notBefore: new Date(field("notBefore=")),
    notAfter: new Date(field("notAfter=")),
    key: /-----BEGIN PUBLIC[^]*KEY-----\n/.exec(stdout)[0],
    bits: parseInt(field("Public-Key: \\(")),
    curve: field("NIST CURVE: ") ?? null,
    algorithm: field("Signature Algorithm: "),
    critical: extensions.map(({ critical }) => critical),
  };
  return { fields, extensionTexts: extensions.map(({ text }) => text) };
}

function ourFields(root) {
  return {
    version: root.version,
    subject: root.subject.format(),
    issuer: root.issuer.format(),
    serial: formatSerial(root.serial),
    notBefore: root.notBefore,
    notAfter: root.notAfter,
    key: toPem(root.publicKey.der, "PUBLIC KEY"),
    bits: root.publicKey.bits,
    curve: root.publicKey.curve,
    algorithm: root.signed.algorithm.name,
    critical: root.extensions.all.map(({ critical }) => critical),
  };
}

const letters = (text) => text.toLowerCase().replace(/[^a-z\d]/g, "");
const urisIn = (text) => text.match(/(?<=URI:).*/g) ?? [];
const uris = (names) => names.filter(({ type }) => type === "uri").map(({ value }) => value);
const RENAMED_USAGES = { keyCertSign: "certificateSign", contentCommitment: "nonRepudiation" };

/** For each kind of extension, our value and OpenSSL's text, brought to one form. */
const COMPARABLE = {
  basicConstraints: ({ ca, pathLength }, text) => [
    [ca, pathLength?.toString()],
    [text.startsWith("CA:TRUE"), /pathlen:(\d+)/.exec(text)?.[1]],
  ],
  keyUsage: (usages, text) => [
    letters(usages.map((usage) => RENAMED_USAGES[usage] ?? usage).join()),
    letters(text),
  ],
  subjectKeyIdentifier: (keyId, text) => [keyId, letters(text)],
  authorityKeyIdentifier: ({ keyId = "" }, text) => [
    keyId,
    letters(/^(?:keyid:)?([\dA-F:]+)$/m.exec(text)?.[1] ?? ""),
  ],
  certificatePolicies: (policies, text) => [
    policies.map(({ oid }) => oid),
    text.replace("X509v3 Any Policy", "2.5.29.32.0").match(/(?<=Policy: ).*/g),
  ],
  crlDistributionPoints: (points, text) => [
    uris(points.flatMap(({ fullName = [] }) => fullName)),
    urisIn(text),
  ],
  authorityInfoAccess: (entries, text) => [
    uris(entries.map(({ location }) => location)),
    urisIn(text),
  ],
  subjectAltName: (names, text) => [
    names.filter(({ type }) => type === "email").map(({ value }) => value),
    text.match(/(?<=email:)[^,]*/g) ?? [],
  ],
};

Deno.test("every root of the system decodes as OpenSSL decodes it", async () => {
  const expected = Deno.readTextFileSync(BUNDLE).match(/BEGIN CERTIFICATE/g).length;
  assert.deepEqual([ROOTS.length, problems], [expected, []]);
  for (const root of ROOTS) {
    const { fields, extensionTexts } = await viewOfOpenSsl(root);
    assert.deepEqual(ourFields(root), fields);
    for (const [index, { kind, value, error, label }] of root.extensions.all.entries()) {
      const where = `${label} of ${root.subject.label}`;
      assert.equal(error, undefined, where);
      const pair = COMPARABLE[kind]?.(value, extensionTexts[index]);
      if (pair) assert.deepEqual(...pair, `${where}: ${JSON.stringify(pair)}`);
    }
  }
});

Deno.test("every root's signature on itself verifies", async () => {
  for (const { signed, publicKey, subject } of ROOTS) {
    assert.equal(await verifySigned(signed, publicKey), "valid", subject.label);
  }
});

Deno.test("every root is found in the system's store, and under OpenSSL's hash", async () => {
  const { store } = await loadTrustStore([], { purpose: "server" });
  for (const { subject, sha256, der } of ROOTS) {
    assert.ok(store.withSubject(subject).some((each) => each.sha256 === sha256), subject.label);
    const hashed = lookUpHashed("/etc/ssl/certs", subject);
    assert.ok(hashed.some((each) => each.der.toHex() === der.toHex()), subject.label);
  }
});
