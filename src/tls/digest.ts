import { createHmac, hash as hashOnce } from "node:crypto";

export function digest(hash: string, data: Uint8Array): Uint8Array {
  return hashOnce(hash, data, "buffer");
}

export function hmac(hash: string, key: Uint8Array, data: Uint8Array): Uint8Array {
  return createHmac(hash, key).update(data).digest();
}
