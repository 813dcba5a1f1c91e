// A handshake makes a few hundred small arrays, and in Deno each buffer is a costly allocation
// outside the heap. So they are cut from shared ones.

import { totalLength } from "../../base/bytes.ts";

const SLAB_BYTES = 16 * 1024;

let slab = new ArrayBuffer(SLAB_BYTES);
let used = 0;

/** Zeroed bytes, which are never handed out again. */
export function allocate(length: number): Uint8Array {
  if (length > SLAB_BYTES / 4) return new Uint8Array(length);
  if (used + length > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  used += length;
  return new Uint8Array(slab, used - length, length);
}

/** The parts, after `headerBytes` of zeros. */
export function join(parts: readonly Uint8Array[], headerBytes: number = 0): Uint8Array {
  const joined = allocate(headerBytes + totalLength(parts));
  let offset = headerBytes;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
