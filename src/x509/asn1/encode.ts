import { Integer, ObjectIdentifier } from "asn1js";
import { concatBytes, totalLength } from "../../base/bytes.ts";
import { Tag } from "./element.ts";

/** Wraps bytes that are encoded already, and leaves them exactly as they are. */
export function encode(tag: number, ...parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const length = totalLength(parts);
  const digits: number[] = [];
  for (let rest = length; rest > 0; rest >>>= 8) digits.unshift(rest & 0xff);
  const header = length < 0x80 ? [tag, length] : [tag, 0x80 | digits.length, ...digits];
  return concatBytes([Uint8Array.from(header), ...parts]);
}

export function encodeSequence(...parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  return encode(Tag.sequence, ...parts);
}

export function encodeOid(oid: string): Uint8Array {
  return new Uint8Array(new ObjectIdentifier({ value: oid }).toBER());
}

export function encodeInteger(value: bigint | number): Uint8Array {
  return new Uint8Array(Integer.fromBigInt(value).toBER());
}
