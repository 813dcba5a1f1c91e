import { createDecipheriv } from "node:crypto";
import { concatBytes } from "../../../base/bytes.ts";
import { DecodeError } from "../../asn1/element.ts";

/** A block cipher in CBC mode. */
export interface Cipher {
  /** As OpenSSL names it. */
  readonly name: string;
  readonly keyBytes: number;
  readonly blockBytes: number;
}

export const DES: Cipher = { name: "des-cbc", keyBytes: 8, blockBytes: 8 };
export const TRIPLE_DES: Cipher = { name: "des-ede3-cbc", keyBytes: 24, blockBytes: 8 };

export const CIPHERS_BY_OID: Readonly<Record<string, Cipher>> = {
  "2.16.840.1.101.3.4.1.2": { name: "aes-128-cbc", keyBytes: 16, blockBytes: 16 },
  "2.16.840.1.101.3.4.1.22": { name: "aes-192-cbc", keyBytes: 24, blockBytes: 16 },
  "2.16.840.1.101.3.4.1.42": { name: "aes-256-cbc", keyBytes: 32, blockBytes: 16 },
  "1.2.840.113549.3.7": TRIPLE_DES,
  "1.3.14.3.2.7": DES,
};

const IN_RUNTIME = ["aes-128-cbc", "aes-256-cbc", TRIPLE_DES.name];

/** `undefined` where the padding is wrong, as it nearly always is under a wrong key. */
export async function decrypt(
  cipher: Cipher,
  key: Uint8Array,
  iv: Uint8Array,
  data: Uint8Array,
): Promise<Uint8Array | undefined> {
  if (iv.length !== cipher.blockBytes || data.length % cipher.blockBytes !== 0) {
    throw new DecodeError("the encrypted data is cut short");
  }
  if (!IN_RUNTIME.includes(cipher.name)) {
    return (await import("./forge.ts")).decryptInForge(cipher, key, iv, data);
  }
  // Two-key triple DES uses its first key again as the third.
  const fullKey = cipher.name === TRIPLE_DES.name ? concatBytes([key, key]).subarray(0, 24) : key;
  const decipher = createDecipheriv(cipher.name, fullKey, iv);
  try {
    return concatBytes([decipher.update(data), decipher.final()]);
  } catch {
    return undefined;
  }
}
