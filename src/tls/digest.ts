import { createHash, createHmac } from "node:crypto";

export function digest(hash: string, data: Uint8Array): Uint8Array {
  return createHash(hash).update(data).digest();
}

export function hmac(hash: string, key: Uint8Array, data: Uint8Array): Uint8Array {
  return createHmac(hash, key).update(data).digest();
}
