import { type CipherGCMTypes, createCipheriv, createDecipheriv } from "node:crypto";
import { type HandshakeError, violation } from "./failure.ts";
import { join } from "./wire/slab.ts";

export const TAG_BYTES = 16;
export const NONCE_BYTES = 12;

export interface Aead {
  readonly keyBytes: number;
  seal(key: Uint8Array, nonce: Uint8Array, header: Uint8Array, plain: Uint8Array): Uint8Array;
  open(key: Uint8Array, nonce: Uint8Array, header: Uint8Array, sealed: Uint8Array): Uint8Array;
}

/** By a suite's `encryption`. */
export const AEADS: Readonly<Record<string, Aead>> = {
  AES_128_GCM: aead("aes-128-gcm", 16),
  AES_256_GCM: aead("aes-256-gcm", 32),
  // It is called just as GCM is.
  CHACHA20_POLY1305: aead("chacha20-poly1305" as CipherGCMTypes, 32),
};

function aead(algorithm: CipherGCMTypes, keyBytes: number): Aead {
  const options = { authTagLength: TAG_BYTES };
  return {
    keyBytes,
    seal(key, nonce, header, plain): Uint8Array {
      const cipher = createCipheriv(algorithm, key, nonce, options).setAAD(header);
      return join([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
    },
    open(key, nonce, header, sealed): Uint8Array {
      if (sealed.length < TAG_BYTES) throw undecryptable();
      const decipher = createDecipheriv(algorithm, key, nonce, options).setAAD(header);
      decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
      try {
        return join([decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final()]);
      } catch {
        throw undecryptable();
      }
    },
  };
}

export function undecryptable(): HandshakeError {
  return violation("a record does not decrypt under the keys that were agreed");
}

/** `iv` with a record's number mixed into its end (RFC 8446 section 5.3). */
export function numbered(iv: Uint8Array, sequence: number): Uint8Array {
  const nonce = join([iv]);
  const end = new DataView(nonce.buffer, nonce.byteOffset + nonce.length - 4);
  end.setUint32(0, end.getUint32(0) ^ sequence);
  return nonce;
}
