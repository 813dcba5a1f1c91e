// Elliptic curves, whether a key names its curve or spells it out (SEC 1, C.2).

import { sha256Hex, unsigned } from "../base/bytes.ts";
import type { DeviationKind } from "./asn1/deviation.ts";
import { Tag, tryDecode } from "./asn1/element.ts";
import { type Asn1, expectTag, items } from "./asn1/node.ts";
import { readOid } from "./asn1/values.ts";

export interface Curve {
  readonly name: string;
  readonly oid: string;
  readonly bits: number;
  /** What {@link fingerprintOf} gives for the curve's parameters. */
  readonly fingerprint?: string;
  /** For y² = x³ - 3x + b modulo p. */
  readonly equation?: { readonly p: bigint; readonly b: bigint };
}

const CURVES: readonly Curve[] = [
  {
    name: "P-192",
    oid: "1.2.840.10045.3.1.1",
    bits: 192,
    fingerprint: "08f1e4347b3bb20e9e5a0e43257f423f",
  },
  {
    name: "P-224",
    oid: "1.3.132.0.33",
    bits: 224,
    fingerprint: "e566b73fb49733180b43cda65ea3c121",
  },
  {
    name: "P-256",
    oid: "1.2.840.10045.3.1.7",
    bits: 256,
    fingerprint: "008878bc4674401d0830878dda00f582",
    equation: {
      p: 2n ** 256n - 2n ** 224n + 2n ** 192n + 2n ** 96n - 1n,
      b: 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn,
    },
  },
  {
    name: "P-384",
    oid: "1.3.132.0.34",
    bits: 384,
    fingerprint: "1cb794dc506929e290d78dff36381f25",
    equation: {
      p: 2n ** 384n - 2n ** 128n - 2n ** 96n + 2n ** 32n - 1n,
      b: 0xb3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac656398d8a2ed19d2a85c8edd3ec2aefn,
    },
  },
  {
    name: "P-521",
    oid: "1.3.132.0.35",
    bits: 521,
    fingerprint: "ee271372770946be7ddae04d123e7f7d",
    equation: {
      p: 2n ** 521n - 1n,
      b: 0x51953eb9618e1c9a1f929a21a0b68540eea2da725b99b315f3b8b489918ef109e156193951ec7e937b1652c0bd3bb1bf073573df883d2c34f1ef451fd46b503f00n,
    },
  },
  {
    name: "secp256k1",
    oid: "1.3.132.0.10",
    bits: 256,
    fingerprint: "3800b3b2df70af8b698e0d0c4cbc11b7",
  },
  {
    name: "brainpoolP256r1",
    oid: "1.3.36.3.3.2.8.1.1.7",
    bits: 256,
    fingerprint: "5fbe6522433d9d1c742834a4996fe204",
  },
  {
    name: "brainpoolP384r1",
    oid: "1.3.36.3.3.2.8.1.1.11",
    bits: 384,
    fingerprint: "75cc79c8ec410b08b6f03888f7cf639c",
  },
  {
    name: "brainpoolP512r1",
    oid: "1.3.36.3.3.2.8.1.1.13",
    bits: 512,
    fingerprint: "7ad92ba253eee4a939a6cd2193dd0a9e",
  },
  { name: "SM2", oid: "1.2.156.10197.1.301", bits: 256 },
];

/** The curve that a key's parameters name or spell out, where it is one that we know. */
export function curveOf(parameters: Asn1): Curve | undefined {
  return tryDecode(() => {
    if (parameters.tag === Tag.oid) {
      const oid = readOid(parameters);
      return CURVES.find((curve) => curve.oid === oid);
    }
    const fingerprint = fingerprintOf(parameters);
    return CURVES.find((curve) => curve.fingerprint === fingerprint);
  });
}

/** The generator is part of it: whoever may choose one can sign for any key (CVE-2020-0601). */
function fingerprintOf(parameters: Asn1): string {
  const [, field, equation, base, order] = items(parameters);
  const [a, b] = items(equation);
  const generator = expectTag(base, Tag.octetString).content;
  const isCompressed = (generator[0] ?? 0) < 4;
  const numbers = [
    expectTag(items(field)[1], Tag.integer).content,
    expectTag(a, Tag.octetString).content,
    expectTag(b, Tag.octetString).content,
    generator.subarray(1, isCompressed ? undefined : (generator.length + 1) / 2),
    Uint8Array.of((generator.at(isCompressed ? 0 : -1) ?? 0) & 1),
    expectTag(order, Tag.integer).content,
  ];
  return sha256Hex(numbers.map((bytes) => unsigned(bytes).toString(16)).join(" ")).slice(0, 32);
}

/** P-224, P-256, P-384 and P-521. */
const COMMON_CURVES = /^(1\.3\.132\.0\.3[345]|1\.2\.840\.10045\.3\.1\.7)$/;
/** The arcs of SEC 2, X9.62 and Brainpool. */
const LISTED_CURVES = /^(1\.3\.132\.0|1\.2\.840\.10045\.3|1\.3\.36\.3\.3\.2\.8)\./;

/** Some parsers refuse a curve that they do not know, even in a certificate that is not used. */
export function curveDeviation(oid: string): DeviationKind | undefined {
  if (COMMON_CURVES.test(oid)) return undefined;
  return LISTED_CURVES.test(oid) ? "uncommon-curve" : "unlisted-curve";
}

/** How a point departs from the uncompressed form (SEC 1, 2.3.3). */
export function pointDeviation(point: Uint8Array, curve: Curve): DeviationKind | undefined {
  const width = Math.ceil(curve.bits / 8);
  const [form] = point;
  if ((form === 2 || form === 3) && point.length === 1 + width) return "compressed-point";
  if (point.length !== 1 + 2 * width) return "invalid-point";
  const x = unsigned(point.subarray(1, 1 + width));
  const y = unsigned(point.subarray(1 + width));
  const { equation } = curve;
  if (equation && (y * y - x * x * x + 3n * x - equation.b) % equation.p !== 0n) {
    return "invalid-point";
  }
  if (form === 4) return undefined;
  return form === 6 + Number(y & 1n) ? "hybrid-point" : "invalid-point";
}

/** A hybrid point is an uncompressed one with another first byte. */
export function withoutHybridForm(point: Uint8Array): Uint8Array {
  return point[0] === 6 || point[0] === 7 ? point.with(0, 4) : point;
}
