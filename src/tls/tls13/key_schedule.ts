// RFC 8446 section 7.1, without pre-shared keys.

import { utf8Bytes } from "../../base/bytes.ts";
import { Memo } from "../../base/memo.ts";
import { NONCE_BYTES } from "../aead.ts";
import { digest, hmac } from "../digest.ts";
import { join } from "../wire/slab.ts";
import { EMPTY, uint, vector } from "../wire/writer.ts";

interface TrafficKeys {
  readonly key: Uint8Array;
  readonly iv: Uint8Array;
}

/** A stage of the schedule, from which each side's traffic secret comes. */
export class Secret {
  constructor(readonly hash: string, readonly bytes: Uint8Array) {}

  /** Derive-Secret */
  derive(label: string, transcript: Uint8Array): Secret {
    return new Secret(this.hash, this.#expand(label, digest(this.hash, transcript)));
  }

  /** HKDF-Extract, with this secret as the salt. */
  extract(material: Uint8Array = new Uint8Array(this.bytes.length)): Secret {
    return new Secret(this.hash, hmac(this.hash, this.bytes, material));
  }

  /** Section 7.3 */
  trafficKeys(keyBytes: number): TrafficKeys {
    return {
      key: this.#expand("key", EMPTY, keyBytes),
      iv: this.#expand("iv", EMPTY, NONCE_BYTES),
    };
  }

  /** The content of a Finished message (section 4.4.4). */
  verifyData(transcript: Uint8Array): Uint8Array {
    return hmac(this.hash, this.#expand("finished", EMPTY), digest(this.hash, transcript));
  }

  /** HKDF-Expand-Label, which `node:crypto` lacks. No output here is longer than one block. */
  #expand(label: string, context: Uint8Array, length: number = this.bytes.length): Uint8Array {
    const name = labels.get(label, () => vector(1, utf8Bytes(`tls13 ${label}`)));
    const info = join([uint(2, length), name, vector(1, context), uint(1, 1)]);
    return hmac(this.hash, this.bytes, info).subarray(0, length);
  }
}

const labels = new Memo<Uint8Array>(16);
const handshakeSalts = new Memo<Secret>(2);

export function handshakeSecret(hash: string, sharedSecret: Uint8Array): Secret {
  const salt = handshakeSalts.get(hash, () => {
    const zeros = new Uint8Array(digest(hash, EMPTY).length);
    const earlySecret = new Secret(hash, zeros).extract();
    return earlySecret.derive("derived", EMPTY);
  });
  return salt.extract(sharedSecret);
}

export function masterSecret(handshake: Secret): Secret {
  return handshake.derive("derived", EMPTY).extract();
}
