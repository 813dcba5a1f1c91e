import { textAt, withoutZeros } from "./armour.ts";

const HEAD_BYTES = 4096;

/** The first that matches is taken. */
const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/^PK.{2}[^]*[^\s -~]/, "a ZIP archive or an Office document; unpack it first"],
  [/^[^ -~]\u2039/, "compressed with gzip; unpack it first"],
  [/^%PDF-/, "a PDF document"],
  [/^\{\\rtf/, "an RTF document; save it as plain text"],
  [/^SQLite format 3/, "a database; export from an NSS database with certutil or pk12util"],
  [/^version https:\S+git-lfs/, "a Git LFS pointer; fetch the file with git lfs pull"],
  [/^\$ANSIBLE_VAULT/, "encrypted with Ansible Vault"],
  [/<!doctype html|<html|<head|<body/i, "an HTML page"],
  [/BEGIN OPENSSH PRIVATE|PuTTY-User-Key/, "an SSH private key, which TLS does not use"],
  [/(ssh|ecdsa)-\S{1,60} AAAA|BEGIN SSH2/, "an SSH public key, which TLS does not use"],
  [/BEGIN PGP/, "OpenPGP data, which TLS does not use"],
  [/BEGIN [A-Z\d. ]{1,20}PARAMETERS/, "key or session parameters, with no certificate or key"],
  [/no peer certificate available/, "the output of an s_client that received no certificate"],
  [/Certificate chain\s+0 s:/, "the output of s_client without its PEM blocks; use -showcerts"],
  [/Certificate:\s+Data:/, "a certificate's description without its PEM block"],
  [/#.{0,200}BEGIN CERTIFICATE/, "PEM that is commented out"],
  [/^\s*<\?xml/, "an XML document with no PEM block"],
  [/^\s*[[{]\s*["[{]/, "JSON with no PEM block"],
];

/** Why a file gave nothing, by what it seems to be. */
export function guessContent(bytes: Uint8Array): string {
  const head = withoutZeros(bytes.subarray(0, HEAD_BYTES));
  const text = textAt(head, 0, head.length).replace(/^(ï»¿|ÿþ|þÿ)/, "");
  if (!text.trim() && bytes.length <= HEAD_BYTES) return "it is empty";
  const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(text))?.[1];
  if (lookalike) return `it seems to be ${lookalike}`;
  const isBinary = head.length === 0 || head.some((byte) => byte < 0x09);
  return `it is ${
    isBinary ? "binary data" : "text"
  } with no certificate, key, request or CRL in it`;
}
