// RFC 8446 section 7.1, without pre-shared keys.

import { createSecretKey, hkdfSync, type KeyObject } from "node:crypto";
import { utf8Bytes } from "../../base/bytes.ts";
import { Memo } from "../../base/memo.ts";
import { NONCE_BYTES } from "../aead.ts";
import { digest, hmac } from "../digest.ts";
import { join } from "../wire/slab.ts";
import { EMPTY, uint, vector } from "../wire/writer.ts";

const FIRST_BLOCK = Uint8Array.of(1);

interface TrafficKeys {
  readonly key: Uint8Array;
  readonly iv: Uint8Array;
}

/**
 * A secret of the schedule. Each is one HMAC: of HKDF-Extract, or of the one block of HKDF-Expand.
 * It is kept as that HMAC's key and message, since `hkdfSync` takes those as its salt and material,
 * and so computes the secret and expands it for a third of what a single HMAC costs.
 */
export class Secret {
  constructor(
    readonly hash: string,
    private readonly key: Uint8Array,
    private readonly message: Uint8Array,
  ) {}

  #bytes?: Uint8Array;
  #material?: KeyObject;

  get bytes(): Uint8Array {
    this.#bytes ??= hmac(this.hash, this.key, this.message);
    return this.#bytes;
  }

  /** Derive-Secret */
  derive(label: string, transcriptHash: Uint8Array): Secret {
    const info = hkdfLabel(label, transcriptHash, transcriptHash.length);
    return new Secret(this.hash, this.bytes, join([info, FIRST_BLOCK]));
  }

  /** HKDF-Expand-Label */
  expand(label: string, context: Uint8Array, length: number): Uint8Array {
    const info = hkdfLabel(label, context, length);
    this.#material ??= createSecretKey(this.message);
    return new Uint8Array(hkdfSync(this.hash, this.#material, this.key, info, length));
  }

  /** Section 7.3 */
  trafficKeys(keyBytes: number): TrafficKeys {
    return { key: this.expand("key", EMPTY, keyBytes), iv: this.expand("iv", EMPTY, NONCE_BYTES) };
  }

  /** The content of a Finished message (section 4.4.4). */
  verifyData(transcriptHash: Uint8Array): Uint8Array {
    return hmac(this.hash, this.expand("finished", EMPTY, transcriptHash.length), transcriptHash);
  }
}

const labels = new Memo<Uint8Array>(16);

function hkdfLabel(label: string, context: Uint8Array, length: number): Uint8Array {
  const name = labels.get(label, () => vector(1, utf8Bytes(`tls13 ${label}`)));
  return join([uint(2, length), name, uint(1, context.length), context]);
}

/** What is the same in every handshake with one hash. */
interface Constants {
  readonly zeros: Uint8Array;
  readonly emptyHash: Uint8Array;
  readonly handshakeSalt: Uint8Array;
}

const constants = new Memo<Constants>(2);

function constantsOf(hash: string): Constants {
  return constants.get(hash, () => {
    const emptyHash = digest(hash, []);
    const zeros = new Uint8Array(emptyHash.length);
    const handshakeSalt = new Secret(hash, zeros, zeros).derive("derived", emptyHash).bytes;
    return { zeros, emptyHash, handshakeSalt };
  });
}

export function handshakeSecret(hash: string, sharedSecret: Uint8Array): Secret {
  return new Secret(hash, constantsOf(hash).handshakeSalt, sharedSecret);
}

export function masterSecret(handshake: Secret): Secret {
  const { zeros, emptyHash } = constantsOf(handshake.hash);
  return new Secret(handshake.hash, handshake.expand("derived", emptyHash, zeros.length), zeros);
}
