import { ECDH } from "node:crypto";
import { concatBytes, utf8Bytes } from "../base/bytes.ts";
import { tryDecode } from "./asn1/element.ts";
import { parseAsn1 } from "./asn1/node.ts";
import { type PublicKey, rsaNumbers } from "./public_key.ts";

const CURVES: Readonly<Record<string, readonly [ssh: string, runtime: string]>> = {
  "P-256": ["nistp256", "prime256v1"],
  "P-384": ["nistp384", "secp384r1"],
  "P-521": ["nistp521", "secp521r1"],
};

type Fields = readonly [type: string, ...values: Uint8Array[]];

/** The key as a line of `authorized_keys`; `undefined` where SSH has no such kind of key. */
export function openSshKey(key: PublicKey): string | undefined {
  const [type, ...values] = tryDecode(() => sshFields(key)) ?? [];
  if (!type) return undefined;
  return `${type} ${concatBytes([utf8Bytes(type), ...values].flatMap(withLength)).toBase64()}`;
}

/** RFC 4253 6.6 and RFC 8709 4. An SSH `mpint` has the same bytes as a DER INTEGER. */
function sshFields(key: PublicKey): Fields | undefined {
  if (key.type.startsWith("RSA")) {
    const { modulus, exponent } = rsaNumbers(key.bytes);
    return ["ssh-rsa", exponent, modulus];
  }
  const domain = key.algorithm.parameters?.children ?? [];
  if (key.type === "DSA" && domain.length === 3) {
    return ["ssh-dss", ...[...domain, parseAsn1(key.bytes)].map(({ content }) => content)];
  }
  return key.type === "Ed25519" ? ["ssh-ed25519", key.bytes] : ecdsaFields(key);
}

/** RFC 5656 3.1. OpenSSH takes no compressed point. */
function ecdsaFields({ curve, bytes }: PublicKey): Fields | undefined {
  const [name, runtimeName] = CURVES[curve ?? ""] ?? [];
  if (!name || !runtimeName) return undefined;
  try {
    const point = ECDH.convertKey(bytes, runtimeName, undefined, undefined, "uncompressed");
    return [`ecdsa-sha2-${name}`, utf8Bytes(name), point as Uint8Array];
  } catch {
    return undefined; // The point is not on the curve.
  }
}

function withLength(value: Uint8Array): Uint8Array[] {
  const length = new Uint8Array(4);
  new DataView(length.buffer).setUint32(0, value.length);
  return [length, value];
}
