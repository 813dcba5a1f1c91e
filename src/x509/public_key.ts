import { hash } from "node:crypto";
import { type AlgorithmIdentifier, parseAlgorithm, RSA_PSS } from "./algorithm.ts";
import { DerCursor } from "./asn1/cursor.ts";
import { Tag, tryDecode } from "./asn1/element.ts";
import { encode, encodeSequence } from "./asn1/encode.ts";
import { readBitBytes, readOid } from "./asn1/values.ts";

export const RSA = "1.2.840.113549.1.1.1";
export const EC = "1.2.840.10045.2.1";
export const DSA = "1.2.840.10040.4.1";

const KEY_TYPES: Readonly<Record<string, string>> = {
  [RSA]: "RSA",
  [RSA_PSS]: "RSA-PSS",
  [EC]: "EC",
  [DSA]: "DSA",
  "1.3.101.110": "X25519",
  "1.3.101.111": "X448",
  "1.3.101.112": "Ed25519",
  "1.3.101.113": "Ed448",
  "2.16.840.1.101.3.4.3.17": "ML-DSA-44",
  "2.16.840.1.101.3.4.3.18": "ML-DSA-65",
  "2.16.840.1.101.3.4.3.19": "ML-DSA-87",
};

const CURVES: Readonly<Record<string, readonly [name: string, bits: number]>> = {
  "1.2.840.10045.3.1.1": ["P-192", 192],
  "1.3.132.0.33": ["P-224", 224],
  "1.2.840.10045.3.1.7": ["P-256", 256],
  "1.3.132.0.34": ["P-384", 384],
  "1.3.132.0.35": ["P-521", 521],
  "1.3.132.0.10": ["secp256k1", 256],
  "1.3.36.3.3.2.8.1.1.7": ["brainpoolP256r1", 256],
  "1.3.36.3.3.2.8.1.1.11": ["brainpoolP384r1", 384],
  "1.3.36.3.3.2.8.1.1.13": ["brainpoolP512r1", 512],
  "1.2.156.10197.1.301": ["SM2", 256],
};

/** The `curve` of a key that spells out its curve's parameters in place of naming it. */
export const EXPLICIT_CURVE = "explicit";

export interface PublicKey {
  /** The SubjectPublicKeyInfo. */
  readonly der: Uint8Array;
  readonly algorithm: AlgorithmIdentifier;
  /** The content of its bit string. */
  readonly bytes: Uint8Array;
  /** `RSA`, `RSA-PSS`, `EC`, `DSA`, `Ed25519`, `Ed448`, or another algorithm's name or OID. */
  readonly type: string;
  readonly bits: number | null;
  readonly curve: string | null;
  /** `sha256//BASE64` (RFC 7469), which also tells keys apart. */
  readonly pin: string;
}

export function parsePublicKey(der: Uint8Array): PublicKey {
  const info = new DerCursor(der).enter(Tag.sequence, "the public key");
  const algorithm = parseAlgorithm(info.read(Tag.sequence, "the key's algorithm").der);
  const bytes = readBitBytes(info.read(Tag.bitString, "the key"));
  info.expectEnd("the key");
  const type = KEY_TYPES[algorithm.oid] ?? algorithm.oid;
  const [curve, bits] = tryDecode(() => measure(type, algorithm, bytes)) ?? [null, null];
  return {
    der,
    algorithm,
    bytes,
    type,
    bits,
    curve,
    pin: `sha256//${hash("sha256", der, "base64")}`,
  };
}

function measure(
  type: string,
  { parameters }: AlgorithmIdentifier,
  bytes: Uint8Array,
): readonly [curve: string | null, bits: number | null] {
  if (type.startsWith("RSA")) return [null, bitLength(rsaNumbers(bytes).modulus)];
  if (type === "DSA") {
    const prime = parameters?.children[0];
    return [null, prime ? bitLength(prime.content) : null];
  }
  if (type === "EC") {
    const oid = parameters?.tag === Tag.oid ? readOid(parameters) : EXPLICIT_CURVE;
    const coordinates = bytes[0] === 4 ? 2 : 1; // SEC 1, 2.3.3
    return CURVES[oid] ?? [oid, Math.floor((bytes.length - 1) / coordinates) * 8];
  }
  return [null, type.endsWith("25519") ? 256 : type.endsWith("448") ? 448 : null];
}

/** The two numbers of an RSA key (RFC 8017 A.1.1), as they are encoded. */
export function rsaNumbers(bytes: Uint8Array): { modulus: Uint8Array; exponent: Uint8Array } {
  const key = new DerCursor(bytes).enter(Tag.sequence, "the RSA key");
  return {
    modulus: key.read(Tag.integer, "the modulus").content,
    exponent: key.read(Tag.integer, "the exponent").content,
  };
}

function bitLength(integer: Uint8Array): number {
  const first = integer.findIndex((byte) => byte !== 0);
  if (first < 0) return 0;
  return (integer.length - first - 1) * 8 + 32 - Math.clz32(integer[first] ?? 0);
}

/** A DSA key with no parameters takes its issuer's (RFC 5280 6.1.4 e). */
export function withInheritedParameters(key: PublicKey, issuerKey: PublicKey): PublicKey {
  if (key.type !== "DSA" || key.bits !== null || issuerKey.type !== "DSA") return key;
  const algorithm = new DerCursor(issuerKey.der).enter(Tag.sequence, "the key").any(
    "its algorithm",
  );
  const bitString = encode(Tag.bitString, Uint8Array.of(0), key.bytes);
  return parsePublicKey(encodeSequence(algorithm.der, bitString));
}

/** "RSA 2048 bits", "EC P-256" or "Ed25519". */
export function describeKey(
  { type, bits, curve }: Pick<PublicKey, "type" | "bits" | "curve">,
): string {
  if (curve) return `${type} ${curve}`;
  return bits && /^[RD]SA/.test(type) ? `${type} ${bits} bits` : type;
}
