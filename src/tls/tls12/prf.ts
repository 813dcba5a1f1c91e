import { utf8Bytes } from "../../base/bytes.ts";
import { hmac } from "../digest.ts";
import type { CipherSuite } from "../registry/cipher_suites.ts";
import { join } from "../wire/slab.ts";

export function prfHash(suite: CipherSuite): string {
  return suite.hash === "sha384" ? "sha384" : "sha256";
}

/** TLS 1.2's key derivation (RFC 5246 section 5). */
export function prf(
  suite: CipherSuite,
  secret: Uint8Array,
  label: string,
  seed: readonly Uint8Array[],
  length: number,
): Uint8Array {
  const hash = prfHash(suite);
  const labelled = join([utf8Bytes(label), ...seed]);
  let output = join([]);
  let chained = labelled;
  while (output.length < length) {
    chained = hmac(hash, secret, chained);
    output = join([output, hmac(hash, secret, join([chained, labelled]))]);
  }
  return output.subarray(0, length);
}
