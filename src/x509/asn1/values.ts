// Strict readers for primitive values. asn1js rounds large OID arcs and accepts impossible dates.

import { latin1Text } from "../../base/bytes.ts";
import { DecodeError, type Element, Tag } from "./element.ts";
import { expectTag } from "./node.ts";

const MAX_OID_BYTES = 512;
const MAX_INTEGER_BYTES = 4096;

export function readOid(element: Element | undefined, tag: number = Tag.oid): string {
  const { content } = expectTag(element, tag);
  if (content.length > MAX_OID_BYTES || (content.at(-1) ?? 0x80) & 0x80) {
    throw new DecodeError("an object identifier is malformed");
  }
  let text = "";
  let arc = 0n;
  for (const byte of content) {
    if (arc === 0n && byte === 0x80) throw new DecodeError("an object identifier is padded");
    arc = arc << 7n | BigInt(byte & 0x7f);
    if (byte & 0x80) continue;
    if (text) text += `.${arc}`;
    else text = arc < 80n ? `${arc / 40n}.${arc % 40n}` : `2.${arc - 80n}`;
    arc = 0n;
  }
  return text;
}

export function readInteger(element: Element | undefined, tag: number = Tag.integer): bigint {
  const { content } = expectTag(element, tag);
  if (content.length === 0 || content.length > MAX_INTEGER_BYTES) {
    throw new DecodeError(`an integer is ${content.length} bytes long`);
  }
  return BigInt.asIntN(content.length * 8, BigInt(`0x${content.toHex()}`));
}

/** A count or a code: an integer that is not negative and fits a number. */
export function readCount(element: Element | undefined, tag: number = Tag.integer): number {
  const value = readInteger(element, tag);
  if (value < 0n || value > Number.MAX_SAFE_INTEGER) {
    throw new DecodeError(`${value} is out of range`);
  }
  return Number(value);
}

/** A BOOLEAN DEFAULT FALSE, under any tag. */
export function readFlag(element: Element | undefined): boolean {
  if (!element) return false;
  if (element.content.length !== 1) throw new DecodeError("a boolean is not one byte long");
  return element.content[0] !== 0;
}

/** The bytes of a BIT STRING that holds a key or a signature. */
export function readBitBytes(element: Element | undefined): Uint8Array {
  const { content } = expectTag(element, Tag.bitString);
  if (content[0] !== 0) throw new DecodeError("a bit string does not hold whole bytes");
  return content.subarray(1);
}

/** The names of the bits that are set. Bits past `names` are left out. */
export function readNamedBits<Name extends string>(
  element: Element | undefined,
  names: readonly Name[],
  tag: number = Tag.bitString,
): Name[] {
  const { content } = expectTag(element, tag);
  const unused = content[0] ?? 8;
  if (unused > 7) throw new DecodeError("a bit string is malformed");
  const size = (content.length - 1) * 8 - unused;
  return names.filter((_, bit) => bit < size && (content[1 + (bit >> 3)] ?? 0) & 0x80 >> bit % 8);
}

const UTC_TIME = /^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})$/;
const GENERALIZED_TIME = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?(?:\.\d+)?(Z|[+-]\d{4})$/;

export function isTime(tag: number | undefined): boolean {
  return tag === Tag.utcTime || tag === Tag.generalizedTime;
}

/** A UTCTime or a GeneralizedTime (also under an implicit tag), to the second. */
export function readTime(element: Element): Date {
  const text = latin1Text(element.content.subarray(0, 40));
  const short = element.tag === Tag.utcTime;
  const [, digits, month, day, hour, minute, second = "00", zone] =
    (short ? UTC_TIME : GENERALIZED_TIME).exec(text) ?? [];
  const year = short ? `${Number(digits) < 50 ? 20 : 19}${digits}` : digits; // RFC 5280 4.1.2.5.1
  const local = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
  const time = new Date(`${local}${zone}`);
  // Date would carry 31 February over into March.
  if (Number.isNaN(time.getTime()) || new Date(`${local}Z`).getUTCDate() !== Number(day)) {
    throw new DecodeError(`"${text}" is not a time`);
  }
  return time;
}

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const utf16 = new TextDecoder("utf-16be", { fatal: true, ignoreBOM: true });

function utf32(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at));
  return text;
}

const TEXT_DECODERS: Readonly<Record<number, (bytes: Uint8Array) => string>> = {
  [Tag.utf8String]: (bytes) => utf8.decode(bytes),
  [Tag.bmpString]: (bytes) => utf16.decode(bytes),
  [Tag.universalString]: utf32,
  [Tag.numericString]: latin1Text,
  [Tag.printableString]: latin1Text,
  [Tag.teletexString]: latin1Text,
  [Tag.ia5String]: latin1Text,
  [Tag.visibleString]: latin1Text,
  [Tag.generalString]: latin1Text,
};

export function isText(tag: number | undefined): boolean {
  return tag !== undefined && tag in TEXT_DECODERS;
}

/** The text of any ASN.1 string type; `undefined` for other types and for broken encodings. */
export function asText({ tag, content }: Pick<Element, "tag" | "content">): string | undefined {
  try {
    return TEXT_DECODERS[tag]?.(content);
  } catch {
    return undefined;
  }
}

export function readText(element: Element | undefined): string {
  const text = element && asText(element);
  if (text === undefined) throw new DecodeError("a field is not text");
  return text;
}
