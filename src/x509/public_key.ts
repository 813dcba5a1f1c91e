import { hash } from "node:crypto";
import { unsigned } from "../base/bytes.ts";
import type { SignatureAlgorithm } from "../base/signature_algorithm.ts";
import {
  type AlgorithmIdentifier,
  parseAlgorithm,
  POST_QUANTUM,
  pssScheme,
  RSA_PSS,
} from "./algorithm.ts";
import { BerCursor } from "./asn1/cursor.ts";
import { type Deviation, deviationsIn } from "./asn1/deviation.ts";
import { Tag, tryDecode } from "./asn1/element.ts";
import { encode, encodeInteger, encodeOid, encodeSequence } from "./asn1/encode.ts";
import { type Asn1, expectTag, items, parseFirstAsn1 } from "./asn1/node.ts";
import { readAnyOid } from "./asn1/values.ts";
import { curveDeviation, curveOf, pointDeviation, withoutHybridForm } from "./curves.ts";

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
};

/** The length of an Edwards key in bytes (RFC 8032). */
const EDWARDS_BYTES: Readonly<Record<string, number>> = { Ed25519: 32, Ed448: 57 };

/** The `curve` of a key that spells out its curve's parameters in place of naming it. */
export const EXPLICIT_CURVE = "explicit";

export interface PublicKey {
  /** The SubjectPublicKeyInfo. */
  readonly der: Uint8Array;
  readonly algorithm: AlgorithmIdentifier;
  /** The content of its bit string. */
  readonly bytes: Uint8Array;
  /** `RSA`, `RSA-PSS`, `EC`, `DSA`, `Ed25519`, `ML-DSA-65`, or another algorithm's name or OID. */
  readonly type: string;
  readonly bits: number | null;
  /** As the key states it: a name, an OID, or {@link EXPLICIT_CURVE}. */
  readonly curve: string | null;
  /** The name of the curve where we know it, also if the key spells it out. */
  readonly actualCurve: string | null;
  /** Of an RSA key. */
  readonly exponent: bigint | null;
  /** `sha256//BASE64` (RFC 7469), which also tells keys apart. */
  readonly pin: string;
  /** In the structure around the key. */
  readonly frameDeviations: readonly Deviation[];
  /** In the key itself, and in its parameters. */
  readonly deviations: readonly Deviation[];
}

type KeyFacts = Partial<
  Pick<PublicKey, "bits" | "curve" | "actualCurve" | "exponent"> & { deviations: Deviation[] }
>;

export function parsePublicKey(der: Uint8Array): PublicKey {
  const frame = new BerCursor(der).read(Tag.sequence, "the public key");
  const info = new BerCursor(frame.content);
  const algorithm = parseAlgorithm(info.read(Tag.sequence, "the key's algorithm").der);
  const bitString = info.read(Tag.bitString, "the key");
  const bytes = bitString.content.subarray(1);
  const type = KEY_TYPES[algorithm.oid] ?? POST_QUANTUM.get(algorithm.oid)?.name ?? algorithm.oid;
  const facts = tryDecode(() => readKey(type, algorithm, bytes)) ??
    { deviations: [{ kind: "unreadable-key" }] };
  const { bits = null, curve = null, actualCurve = null, exponent = null, deviations = [] } = facts;
  if (bitString.content[0] !== 0) deviations.push({ kind: "partial-byte" });
  const frameDeviations = algorithm.deviations.map((each) => ({ ...each, inner: true }));
  if (frame.form) frameDeviations.push({ kind: frame.form, inner: false });
  if (bitString.form) frameDeviations.push({ kind: bitString.form, inner: true });
  if (!info.done) frameDeviations.push({ kind: "extra-field", inner: true });
  return {
    der,
    algorithm,
    bytes,
    type,
    bits,
    curve,
    actualCurve,
    exponent,
    pin: `sha256//${hash("sha256", der, "base64")}`,
    frameDeviations,
    deviations,
  };
}

function readKey(
  type: string,
  { oid, parameters }: AlgorithmIdentifier,
  bytes: Uint8Array,
): KeyFacts {
  if (type === "RSA" || type === "RSA-PSS") return readRsaKey(type, parameters, bytes);
  if (type === "EC") return readEcKey(parameters, bytes);
  if (type === "DSA") {
    const prime = parameters?.children[0];
    return { bits: prime ? bitLength(prime.content) : null };
  }
  const deviations: Deviation[] = [];
  const length = EDWARDS_BYTES[type] ?? POST_QUANTUM.get(oid)?.keyBytes;
  if (length && parameters) deviations.push({ kind: "odd-parameters" });
  if (length && length !== bytes.length) deviations.push({ kind: "unreadable-key" });
  return { bits: type.endsWith("25519") ? 256 : type.endsWith("448") ? 448 : null, deviations };
}

/** RFC 8017 A.1.1, and RFC 3279 2.3.1 for the parameters. */
function readRsaKey(type: string, parameters: Asn1 | undefined, bytes: Uint8Array): KeyFacts {
  const key = parseFirstAsn1(bytes);
  const [modulus, exponent] = rsaFields(key);
  const deviations = deviationsIn(key);
  if (((modulus[0] ?? 0) | (exponent[0] ?? 0)) & 0x80) {
    deviations.push({ kind: "negative-integer" });
  }
  if (key.children.length > 2) deviations.push({ kind: "extra-field" });
  if (key.der.length < bytes.length) deviations.push({ kind: "trailing-bytes" });
  if (type === "RSA" && parameters?.tag !== Tag.null) {
    deviations.push({ kind: parameters ? "odd-parameters" : "missing-null" });
  }
  if (type === "RSA-PSS" && parameters && !tryDecode(() => pssScheme(parameters))) {
    deviations.push({ kind: "unreadable-key", detail: "its RSA-PSS parameters" });
  }
  return { bits: bitLength(modulus), exponent: unsigned(exponent), deviations };
}

function rsaFields(key: Asn1): [modulus: Uint8Array, exponent: Uint8Array] {
  const [modulus, exponent] = items(key);
  return [expectTag(modulus, Tag.integer).content, expectTag(exponent, Tag.integer).content];
}

/** The two numbers of an RSA key, as they are encoded. Lenient clients take them to have no sign. */
export function rsaNumbers(bytes: Uint8Array): { modulus: Uint8Array; exponent: Uint8Array } {
  const [modulus, exponent] = rsaFields(parseFirstAsn1(bytes));
  return { modulus, exponent };
}

/** An RSA-PSS key's parameters fix its hashes, and the least length of a salt (RFC 4055 3.3). */
export function permitsAlgorithm(
  { type, algorithm }: PublicKey,
  used: SignatureAlgorithm,
): boolean {
  if (type !== "RSA-PSS" || !algorithm.parameters) return true;
  const fixed = tryDecode(() => pssScheme(algorithm.parameters));
  return fixed !== undefined && fixed.hash === used.hash && fixed.maskHash === used.maskHash &&
    (used.saltLength ?? Infinity) >= (fixed.saltLength ?? 0);
}

/** RFC 5480 2.1.1 and 2.2. */
function readEcKey(parameters: Asn1 | undefined, point: Uint8Array): KeyFacts {
  const isNamed = parameters?.tag === Tag.oid;
  if (!isNamed && parameters?.tag !== Tag.sequence) {
    return { deviations: [{ kind: "unreadable-key", detail: "it states no curve" }] };
  }
  const known = curveOf(parameters);
  const oid = isNamed ? readAnyOid(parameters) : undefined;
  const kind = oid ? curveDeviation(oid) : "explicit-curve";
  const deviations: Deviation[] = kind ? [{ kind, detail: known?.name ?? oid }] : [];
  const oddPoint = known && pointDeviation(point, known);
  if (oddPoint) deviations.push({ kind: oddPoint });
  const coordinates = (point[0] ?? 0) < 4 ? 1 : 2;
  return {
    bits: known?.bits ?? Math.floor((point.length - 1) / coordinates) * 8,
    curve: oid ? known?.name ?? oid : EXPLICIT_CURVE,
    actualCurve: known?.name,
    deviations,
  };
}

function bitLength(integer: Uint8Array): number {
  const first = integer.findIndex((byte) => byte !== 0);
  if (first < 0) return 0;
  return (integer.length - first - 1) * 8 + 32 - Math.clz32(integer[first] ?? 0);
}

/** The key's SubjectPublicKeyInfo as it should have been encoded, which is all the runtime takes. */
export function regularKeyInfo(key: PublicKey): Uint8Array {
  const { type, bytes, algorithm: { oid, parameters } } = key;
  if (key.deviations.length === 0 && key.frameDeviations.length === 0) return key.der;
  if (type === "RSA" || type === "RSA-PSS") {
    const { modulus, exponent } = rsaNumbers(bytes);
    const numbers = [modulus, exponent].map((number) => encodeInteger(unsigned(number)));
    return encodeKeyInfo(
      encodeSequence(encodeOid(RSA), encode(Tag.null)),
      encodeSequence(...numbers),
    );
  }
  const curve = type === "EC" && parameters && curveOf(parameters);
  if (curve) {
    return encodeKeyInfo(
      encodeSequence(encodeOid(EC), encodeOid(curve.oid)),
      withoutHybridForm(bytes),
    );
  }
  const kept = type === "DSA" && parameters ? [parameters.der] : [];
  return encodeKeyInfo(encodeSequence(encodeOid(oid), ...kept), bytes);
}

export function encodeKeyInfo(algorithm: Uint8Array, key: Uint8Array): Uint8Array<ArrayBuffer> {
  return encodeSequence(algorithm, encode(Tag.bitString, Uint8Array.of(0), key));
}

/** A DSA key with no parameters takes its issuer's (RFC 5280 6.1.4 e). */
export function withInheritedParameters(key: PublicKey, issuerKey: PublicKey): PublicKey {
  if (key.type !== "DSA" || key.bits !== null || issuerKey.type !== "DSA") return key;
  return parsePublicKey(encodeKeyInfo(issuerKey.algorithm.der, key.bytes));
}

/** "RSA 2048 bits", "EC P-256" or "Ed25519". */
export function describeKey(
  { type, bits, curve }: Pick<PublicKey, "type" | "bits" | "curve">,
): string {
  if (curve) return `${type} ${curve}`;
  return bits && /^[RD]SA/.test(type) ? `${type} ${bits} bits` : type;
}
