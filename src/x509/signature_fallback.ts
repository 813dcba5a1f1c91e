// Signatures that the runtime cannot verify, through slower libraries that are loaded on demand.

import { createHash } from "node:crypto";
// @ts-types="@types/node-forge"
import type * as Forge from "node-forge";
import { latin1Text } from "../base/bytes.ts";
import { type PublicKey, rsaNumbers } from "./public_key.ts";
import type { SignedMessage } from "./signature.ts";

const MAX_EXPONENT_BYTES = 8;

/** Throws where no library knows the key's curve or the hash. */
export function verifyInLibrary(key: PublicKey, message: SignedMessage): Promise<boolean> {
  const { algorithm: { hash = "" }, signed } = message;
  const digest = createHash(hash).update(signed).digest();
  return key.type === "EC" ? verifyEcdsa(key, digest, message) : verifyRsa(key, digest, message);
}

const CURVES = {
  "P-256": async () => (await import("@noble/curves/nist.js")).p256,
  "P-384": async () => (await import("@noble/curves/nist.js")).p384,
  "P-521": async () => (await import("@noble/curves/nist.js")).p521,
  "secp256k1": async () => (await import("@noble/curves/secp256k1.js")).secp256k1,
  "brainpoolP256r1": async () => (await import("@noble/curves/misc.js")).brainpoolP256r1,
  "brainpoolP384r1": async () => (await import("@noble/curves/misc.js")).brainpoolP384r1,
  "brainpoolP512r1": async () => (await import("@noble/curves/misc.js")).brainpoolP512r1,
};

async function verifyEcdsa(
  key: PublicKey,
  digest: Uint8Array,
  { signature }: SignedMessage,
): Promise<boolean> {
  const load = Object.entries(CURVES).find(([name]) => name === key.curve)?.[1];
  if (!load) throw new Error(`No library has the curve ${key.curve}`);
  const curve = await load();
  return curve.verify(signature, digest, key.bytes, { prehash: false, lowS: false, format: "der" });
}

async function verifyRsa(
  key: PublicKey,
  digest: Uint8Array,
  { algorithm, signature }: SignedMessage,
): Promise<boolean> {
  // @ts-types="@types/node-forge"
  const { default: forge } = await import("node-forge");
  const { modulus, exponent } = rsaNumbers(key.bytes);
  if (exponent.length > MAX_EXPONENT_BYTES) throw new Error("The RSA exponent is too large");
  const { md5, sha1, sha256, sha384, sha512 } = forge.md;
  const hash = Object.entries({ md5, sha1, sha256, sha384, sha512 })
    .find(([name]) => name === algorithm.hash)?.[1];
  if (!hash) throw new Error(`No library has RSA with ${algorithm.hash}`);
  const scheme = algorithm.kind === "rsa" ? undefined : forge.pss.create({
    md: hash.create(),
    mgf: forge.mgf.mgf1.create(hash.create()),
    saltLength: algorithm.saltLength ?? digest.length,
  });
  const number = (bytes: Uint8Array): Forge.jsbn.BigInteger =>
    new forge.jsbn.BigInteger(bytes.toHex(), 16);
  const rsa = forge.pki.setRsaPublicKey(number(modulus), number(exponent));
  try {
    return rsa.verify(latin1Text(digest), latin1Text(signature), scheme);
  } catch {
    return false; // It throws on bad padding.
  }
}
