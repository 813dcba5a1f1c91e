// The common signatures, through WebCrypto. It costs no less, but it works on the other cores.

import { Memo } from "../base/memo.ts";
import { DerCursor } from "./asn1/cursor.ts";
import { DecodeError, Tag } from "./asn1/element.ts";
import type { PublicKey } from "./public_key.ts";
import type { SignedMessage } from "./signature.ts";

/** WebCrypto copies its input, which would double the memory for a large CRL. */
const MAX_SIGNED_BYTES = 2 ** 16;

/** For a few sites, setting WebCrypto up costs more than it gains. */
const WARM_UP_CALLS = 16;
/** Past this the threads are behind, and the main one had better help than start more work. */
const MAX_PENDING = 32;

const HASHES: Readonly<Record<string, string>> = {
  sha256: "SHA-256",
  sha384: "SHA-384",
  sha512: "SHA-512",
};
const NAMES: Readonly<Record<string, string>> = {
  "rsa": "RSASSA-PKCS1-v1_5",
  "rsa-pss": "RSA-PSS",
  "ecdsa": "ECDSA",
};

let calls = 0;
let pending = 0;

const imported = new Memo<Promise<CryptoKey>>(64);

/** `false` means only that this way did not show the signature to be good. */
export async function verifiesOnThread(key: PublicKey, message: SignedMessage): Promise<boolean> {
  const { algorithm: { kind, hash: hashName = "", saltLength }, signed } = message;
  const [name, hash] = [NAMES[kind], HASHES[hashName]];
  if (!name || !hash || signed.length > MAX_SIGNED_BYTES) return false;
  if (++calls <= WARM_UP_CALLS || pending >= MAX_PENDING) return false;
  const algorithm = { name, hash, saltLength, namedCurve: key.curve ?? undefined };
  pending++;
  try {
    const signature = kind === "ecdsa"
      ? sideBySide(message.signature, key.bits ?? 0)
      : message.signature;
    const cryptoKey = await imported.get(
      `${name} ${hash} ${key.pin}`,
      () => crypto.subtle.importKey("spki", key.der as BufferSource, algorithm, false, ["verify"]),
    );
    return await crypto.subtle.verify(
      algorithm,
      cryptoKey,
      signature as BufferSource,
      signed as BufferSource,
    );
  } catch {
    return false;
  } finally {
    pending--;
  }
}

/** WebCrypto wants ECDSA's two numbers at a fixed width, and not in DER. */
function sideBySide(der: Uint8Array, curveBits: number): Uint8Array {
  const width = Math.ceil(curveBits / 8);
  const raw = new Uint8Array(2 * width);
  const whole = new DerCursor(der);
  const numbers = whole.enter(Tag.sequence, "the signature");
  for (const end of [width, 2 * width]) {
    const { content } = numbers.read(Tag.integer, "a number");
    const digits = content[0] === 0 ? content.subarray(1) : content;
    const needsZero = (digits[0] ?? 0) >= 0x80;
    if (needsZero !== (content[0] === 0) || digits.length > width) {
      throw new DecodeError("a number is not DER");
    }
    raw.set(digits, end - digits.length);
  }
  numbers.expectEnd("a number");
  whole.expectEnd("the signature");
  return raw;
}
