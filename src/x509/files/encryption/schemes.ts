// Password-based encryption: how each scheme gets from a password to a key and an IV.

import { hash, pbkdf2Sync, scryptSync } from "node:crypto";
import { concatBytes, utf8Bytes } from "../../../base/bytes.ts";
import { readAlgorithm } from "../../algorithm.ts";
import { DecodeError, Tag } from "../../asn1/element.ts";
import { type Asn1, items } from "../../asn1/node.ts";
import { readCount } from "../../asn1/values.ts";
import { octets } from "../ber.ts";
import { type DekInfo, LockedError } from "../item.ts";
import { type Cipher, CIPHERS_BY_OID, DES, TRIPLE_DES } from "./ciphers.ts";
import type { Spelling } from "./password.ts";

const MAX_SALT_BYTES = 1024;
const MAX_SCRYPT_BYTES = 256 * 1024 * 1024;

const PBES2 = "1.2.840.113549.1.5.13";
const PBKDF2 = "1.2.840.113549.1.5.12";
const SCRYPT = "1.3.6.1.4.1.11591.4.11";

const HMAC_HASHES: Readonly<Record<string, string>> = {
  "1.2.840.113549.2.7": "sha1",
  "1.2.840.113549.2.8": "sha224",
  "1.2.840.113549.2.9": "sha256",
  "1.2.840.113549.2.10": "sha384",
  "1.2.840.113549.2.11": "sha512",
};

/** RFC 8018 A.3. Both use DES. */
const PBES1_HASHES: Readonly<Record<string, string>> = {
  "1.2.840.113549.1.5.3": "md5",
  "1.2.840.113549.1.5.10": "sha1",
};

/** RFC 7292 appendix C. */
const PKCS12_CIPHERS: Readonly<Record<string, Cipher>> = {
  "1.2.840.113549.1.12.1.3": TRIPLE_DES,
  "1.2.840.113549.1.12.1.4": { ...TRIPLE_DES, keyBytes: 16 },
  "1.2.840.113549.1.12.1.5": { name: "rc2", keyBytes: 16, blockBytes: 8 },
  "1.2.840.113549.1.12.1.6": { name: "rc2", keyBytes: 5, blockBytes: 8 },
};

export interface Scheme {
  readonly cipher: Cipher;
  /** The work of one `derive`. */
  readonly iterations: number;
  derive(password: Spelling): { key: Uint8Array; iv: Uint8Array };
}

export async function schemeOf(algorithm: Asn1 | undefined): Promise<Scheme> {
  const { oid, parameters } = readAlgorithm(algorithm);
  if (oid === PBES2) return pbes2(parameters);
  const digest = PBES1_HASHES[oid];
  if (digest) return pbes1(digest, parameters);
  const cipher = PKCS12_CIPHERS[oid] ?? unsupported(oid);
  const { pkcs12Key } = await import("./forge.ts");
  const derivation = { hash: "sha1" as const, ...saltAndCount(...items(parameters)) };
  return {
    cipher,
    iterations: 3 * derivation.iterations, // Up to two hashes make the key, and one the IV.
    derive: (password) => ({
      key: pkcs12Key(password, derivation, "key", cipher.keyBytes),
      iv: pkcs12Key(password, derivation, "iv", cipher.blockBytes),
    }),
  };
}

/** OpenSSL's EVP_BytesToKey with MD5, salted with the start of the IV. */
export function dekInfoScheme({ cipher: name, iv }: DekInfo): Scheme {
  const cipher = Object.values(CIPHERS_BY_OID).find((each) => each.name === name.toLowerCase()) ??
    unsupported(name);
  const derive: Scheme["derive"] = (password) => {
    const salted = concatBytes([passwordBytes(password), iv.subarray(0, 8)]);
    const first = hash("md5", salted, "buffer");
    const second = hash("md5", concatBytes([first, salted]), "buffer");
    return { key: concatBytes([first, second]).subarray(0, cipher.keyBytes), iv };
  };
  return { cipher, iterations: 2, derive };
}

/** RFC 8018 6.1. */
function pbes1(digest: string, parameters: Asn1 | undefined): Scheme {
  const { salt, iterations } = saltAndCount(...items(parameters));
  const derive: Scheme["derive"] = (password) => {
    let block: Uint8Array = concatBytes([passwordBytes(password), salt]);
    for (let round = 0; round < iterations; round++) block = hash(digest, block, "buffer");
    return { key: block.subarray(0, 8), iv: block.subarray(8, 16) };
  };
  return { cipher: DES, iterations, derive };
}

/** RFC 8018 6.2. */
function pbes2(parameters: Asn1 | undefined): Scheme {
  const [derivation, encryption] = items(parameters);
  const { oid, parameters: ivNode } = readAlgorithm(encryption);
  const cipher = CIPHERS_BY_OID[oid] ?? unsupported(oid);
  const kdf = readAlgorithm(derivation);
  const { iterations, stretch } = (KDFS[kdf.oid] ?? unsupported(kdf.oid))(kdf.parameters);
  const iv = octets(ivNode);
  return {
    cipher,
    iterations,
    derive: (password) => ({ key: stretch(passwordBytes(password), cipher.keyBytes), iv }),
  };
}

interface Kdf {
  readonly iterations: number;
  stretch(password: Uint8Array, length: number): Uint8Array;
}

const KDFS: Readonly<Record<string, (parameters: Asn1 | undefined) => Kdf>> = {
  [PBKDF2]: pbkdf2,
  [SCRYPT]: scrypt,
};

/** RFC 8018 A.2. */
function pbkdf2(parameters: Asn1 | undefined): Kdf {
  const { salt, iterations } = saltAndCount(...items(parameters));
  const prf = items(parameters).find(({ tag }) => tag === Tag.sequence);
  const oid = prf && readAlgorithm(prf).oid;
  const digest = oid ? HMAC_HASHES[oid] ?? unsupported(oid) : "sha1";
  return {
    iterations,
    stretch: (password, length) => pbkdf2Sync(password, salt, iterations, length, digest),
  };
}

/** RFC 7914 7. */
function scrypt(parameters: Asn1 | undefined): Kdf {
  const [saltNode, cost, blockSize, parallel] = items(parameters);
  const { salt, iterations: N } = saltAndCount(saltNode, cost);
  const [r, p] = [readCount(blockSize), readCount(parallel)];
  const isSound = N > 1 && Number.isInteger(Math.log2(N)) && Math.log2(N) < 16 * r && p > 0;
  if (!isSound || 128 * r * (N + p + 2) > MAX_SCRYPT_BYTES) unsupported("scrypt at such a cost");
  const options = { N, r, p, maxmem: MAX_SCRYPT_BYTES };
  return {
    iterations: N * r * p,
    stretch: (password, length) => scryptSync(password, salt, length, options),
  };
}

export function saltAndCount(
  saltNode?: Asn1,
  count?: Asn1,
): { salt: Uint8Array; iterations: number } {
  const salt = octets(saltNode);
  const iterations = count ? readCount(count) : 1;
  if (salt.length > MAX_SALT_BYTES || iterations < 1) {
    throw new DecodeError("its salt or its iteration count is out of range");
  }
  return { salt, iterations };
}

function passwordBytes(password: Spelling): Uint8Array {
  return utf8Bytes(password ?? "");
}

function unsupported(algorithm: string): never {
  throw new LockedError(
    `it is encrypted with ${algorithm}, which is not supported; export it again with AES`,
  );
}
