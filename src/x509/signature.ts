import { Buffer } from "node:buffer";
import { constants, verify } from "node:crypto";
import type { SignatureAlgorithm } from "../base/signature_algorithm.ts";
import type { Signed } from "./algorithm.ts";
import type { PublicKey } from "./public_key.ts";
import { verifiesOnThread } from "./signature_threaded.ts";

/** `unsupported` says nothing about the signature, only about what we can compute. */
export type Verdict = "valid" | "invalid" | "unsupported";

export interface SignedMessage {
  readonly algorithm: SignatureAlgorithm;
  readonly signed: Uint8Array;
  readonly signature: Uint8Array;
}

const KEYS_BY_KIND: Readonly<Record<SignatureAlgorithm["kind"], readonly string[]>> = {
  "rsa": ["RSA"],
  "rsa-pss": ["RSA", "RSA-PSS"],
  "ecdsa": ["EC"],
  "dsa": ["DSA"],
  "ed25519": ["Ed25519"],
  "ed448": ["Ed448"],
};

/** Larger keys would let a server spend seconds of our time on one signature. */
const MAX_KEY_BITS = 16_384;
const MAX_RUNTIME_RSA_BITS = 4096;

export async function verifySignature(key: PublicKey, message: SignedMessage): Promise<Verdict> {
  if (!KEYS_BY_KIND[message.algorithm.kind].includes(key.type)) return "invalid";
  if ((key.bits ?? 0) > MAX_KEY_BITS) return "unsupported";
  try {
    const verified = runtimeCanVerify(key, message.algorithm)
      ? await verifiesOnThread(key, message) || verifyInRuntime(key, message)
      : await (await import("./signature_fallback.ts")).verifyInLibrary(key, message);
    return verified ? "valid" : "invalid";
  } catch {
    return "unsupported";
  }
}

/** The runtime refuses large RSA keys, and calls ECDSA with a hash under half the curve's size bad. */
function runtimeCanVerify({ type, bits, curve }: PublicKey, { hash }: SignatureAlgorithm): boolean {
  if (type.startsWith("RSA")) return (bits ?? 0) <= MAX_RUNTIME_RSA_BITS;
  if (type !== "EC") return true;
  const hashBits = hash === "sha1" ? 160 : Number(hash?.slice(-3));
  return /^P-(224|256|384|521)$/.test(curve ?? "") && hashBits * 2 >= (bits ?? 0);
}

function verifyInRuntime(key: PublicKey, { algorithm, signed, signature }: SignedMessage): boolean {
  const { kind, hash, saltLength } = algorithm;
  const padding = kind === "rsa-pss" && { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength };
  const spki = { key: Buffer.from(key.der), format: "der", type: "spki", ...padding } as const;
  return verify(hash, signed, spki, signature);
}

const verdicts = new WeakMap<Signed, Map<string, Promise<Verdict>>>();

/** Whether `key` signed a certificate, CRL, request or OCSP response. Each pair is tried once. */
export function verifySigned(frame: Signed, key: PublicKey): Promise<Verdict> {
  const { body, algorithm: { scheme }, signature } = frame;
  if (!scheme) return Promise.resolve("unsupported");
  return verdicts.getOrInsertComputed(frame, () => new Map()).getOrInsertComputed(
    key.pin,
    () => verifySignature(key, { algorithm: scheme, signed: body.der, signature }),
  );
}
