// The old algorithms that the runtime lacks. node-forge is loaded only for a file that uses one.

import { Buffer } from "node:buffer";
// @ts-types="@types/node-forge"
import forge from "node-forge";
import { latin1Text } from "../../../base/bytes.ts";
import type { Cipher } from "./ciphers.ts";
import type { Spelling } from "./password.ts";

function bytesOf(buffer: forge.util.ByteStringBuffer): Uint8Array {
  return Buffer.from(buffer.getBytes(), "latin1");
}

function bufferOf(bytes: Uint8Array): forge.util.ByteStringBuffer {
  return forge.util.createBuffer(latin1Text(bytes));
}

/** `undefined` where the padding is wrong. */
export function decryptInForge(
  { name }: Cipher,
  key: Uint8Array,
  iv: Uint8Array,
  data: Uint8Array,
): Uint8Array | undefined {
  let cipher;
  if (name === "rc2") {
    cipher = forge.rc2.createDecryptionCipher(bufferOf(key), key.length * 8);
    cipher.start(bufferOf(iv));
  } else {
    cipher = forge.cipher.createDecipher(name === "des-cbc" ? "DES-CBC" : "AES-CBC", bufferOf(key));
    cipher.start({ iv: bufferOf(iv) });
  }
  cipher.update(bufferOf(data));
  return cipher.finish() ? bytesOf(cipher.output) : undefined;
}

/** What a key from {@link pkcs12Key} is for (RFC 7292 B.3). */
const KEY_USES = { key: 1, iv: 2, mac: 3 } as const;

interface Pkcs12Derivation {
  readonly hash: "md5" | "sha1" | "sha256" | "sha384" | "sha512";
  readonly salt: Uint8Array;
  readonly iterations: number;
}

/** RFC 7292 B.2. */
export function pkcs12Key(
  password: Spelling,
  { hash, salt, iterations }: Pkcs12Derivation,
  use: keyof typeof KEY_USES,
  length?: number,
): Uint8Array {
  const digest = forge.md[hash].create();
  const size = length ?? digest.digestLength;
  const id = KEY_USES[use];
  return bytesOf(forge.pkcs12.generateKey(password, bufferOf(salt), id, iterations, size, digest));
}
