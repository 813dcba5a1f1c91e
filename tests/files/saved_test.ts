import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { bytesOf, CHAIN, labels, read, textOf } from "./fixtures.ts";

const PEM = textOf("chain.pem");
const [LEAF, CA, ROOT] = ["leaf.pem", "ca.pem", "root.pem"].map(textOf);
const utf16 = (text) => Buffer.from(text, "utf16le");
const bare = (pem) => pem.replace(/-----.*\n/g, "");

const SAVED = {
  "with byte-order marks": `\ufeff${LEAF}\ufeff${CA}\ufeff${ROOT}`,
  "in UTF-16": utf16(`\ufeff${PEM.replaceAll("\n", "\r\n")}`),
  "in big-endian UTF-16 with no mark": utf16(PEM).swap16(),
  "in two encodings": Buffer.concat([utf16(`\ufeff${LEAF}`), Buffer.from(CA), utf16(ROOT)]),
  "with carriage returns alone": PEM.replaceAll("\n", "\r"),
  "with text between blocks": `0 s:CN = é\n${LEAF}---\nBag Attributes\n${CA}# Root\n${ROOT}DONE`,
  "indented": PEM.replace(/^/gm, " \t\u00a0"),
  "quoted in a mail": PEM.replace(/^/gm, "> "),
  "on one line": PEM.replaceAll("\n", ""),
  "with spaces for line ends": PEM.replaceAll("\n", " "),
  "with line ends for spaces": PEM.replaceAll(" ", "\n"),
  "with no-break spaces": PEM.replaceAll(" ", "\u00a0"),
  "in a JSON string": JSON.stringify({ chain: PEM }).replaceAll("/", "\\/"),
  "in XML": `<chain>${PEM.replaceAll("\n", "&#13;\n")}</chain>`,
  "with no line end between blocks": LEAF.trim() + CA.trim() + ROOT.trim(),
  "with a word processor's dashes": PEM.replaceAll("-----", "\u2014\u2013"),
  "with no padding": PEM.replaceAll("=", ""),
  "with a mistyped label": PEM.replace("BEGIN CERTIFICATE", "BEGIN CERTIFCATE"),
  "with trust settings": LEAF + CA + textOf("trust-client.pem"),
  "with a key and parameters": `-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n` +
    `-----END EC PARAMETERS-----\n${textOf("ca.key")}${PEM}`,
  "with a block commented out": CA.replace(/^/gm, "# ") + `\n${PEM}`,
  "with a boundary where a window ends": `${" ".repeat(256 * 1024 - 8)}${PEM}`,
  "as bare base64": bare(PEM),
  "as base64 of PEM": btoa(PEM),
  "as base64 of PKCS #7, under a comment": `# chain\n${bare(textOf("chain.p7b"))}`,
  "as PKCS #7 labelled as a certificate": textOf("chain.p7b").replaceAll("PKCS7", "CERTIFICATE"),
};

for (const [way, content] of Object.entries(SAVED)) {
  Deno.test(`a chain saved ${way} reads as a clean one`, async () => {
    const container = await read(content);
    assert.deepEqual([labels(container), container.problems], [CHAIN, []]);
  });
}

Deno.test("an encrypted key keeps its headers on one line, indented and in UTF-16", async () => {
  const pem = textOf("locked-dek-aes256.key");
  for (const saved of [pem.replaceAll("\n", " "), pem.replace(/^/gm, "    "), utf16(pem)]) {
    const [key] = (await read(saved, { password: "secret" })).privateKeys;
    assert.equal(key.publicKey.curve, "P-256");
  }
});

Deno.test("file order and repeats are kept", async () => {
  assert.deepEqual(labels(await read(ROOT + LEAF + ROOT)), ["Root", CHAIN[0], "Root"]);
});

const DAMAGED = [
  [CA.replace(/\n.*\n(?=.*\n-----END)/, "\n"), /cut short/],
  [CA.replace("MII", "M?I"), /not base64/],
  [CA.replace(/-----END.*/, ""), /no END line/],
  [CA.replace(/\n[^]*\n(?=-)/, "\n"), /empty/],
  [CA.replace(/^[^]*(?=-----END)/, ""), /no BEGIN line/],
];

for (const [block, reason] of DAMAGED) {
  Deno.test(`a damaged block (${reason.source}) is named by line, and others load`, async () => {
    for (const lineEnd of ["\n", "\r\n", "\r"]) {
      const container = await read((LEAF + block + ROOT).replaceAll("\n", lineEnd));
      assert.deepEqual([labels(container), container.problems.length], [[CHAIN[0], "Root"], 1]);
      assert.match(container.problems[0], new RegExp(`f, line ${LEAF.split("\n").length}: `));
      assert.match(container.problems[0], reason);
    }
  });
}

Deno.test("many problems are counted, not listed", async () => {
  const { problems } = await read("-----BEGIN CERTIFICATE-----\n".repeat(120));
  assert.deepEqual([problems.length, problems.at(-1)], [21, "Cannot read 100 more parts of f"]);
});

const NOT_CERTIFICATES = [
  ["", /is empty/],
  ["\ufeff\r\n", /is empty/],
  ["<!DOCTYPE html><title>Sign in</title>", /an HTML page/],
  ["CONNECTED(00000003)\n---\nno peer certificate available\n", /received no certificate/],
  ["-----BEGIN DH PARAMETERS-----\nMAA=\n-----END DH PARAMETERS-----\n", /parameters/],
  ["PK\x03\x04\x14", /ZIP archive/],
  [Uint8Array.of(0x1f, 0x8b, 8), /gzip/],
  ["Mind the gap", /is text with no certificate/],
  [Uint8Array.of(1, 2, 3), /is binary data/],
  [bytesOf("leaf.der").subarray(0, 300), /cut short/],
  [bytesOf("aes.p12").subarray(0, 300), /PKCS #12 file is damaged/],
];

for (const [index, [content, reason]] of NOT_CERTIFICATES.entries()) {
  Deno.test(`unreadable file ${index + 1} gets one problem: ${reason.source}`, async () => {
    const { problems } = await read(content);
    assert.equal(problems.length, 1);
    assert.match(problems[0], reason);
  });
}
