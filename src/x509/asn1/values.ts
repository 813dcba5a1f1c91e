// Readers for primitive values. They read whatever has one meaning, even where it is not DER.

import { latin1Text, unsigned } from "../../base/bytes.ts";
import { DecodeError, type Element, Tag } from "./element.ts";
import { expectTag } from "./node.ts";

const MAX_OID_BYTES = 512;
const MAX_INTEGER_BYTES = 4096;
/** From here on, one more digit would not fit a number. */
const MAX_SHORT_ARC = 2 ** 45;

export function isReadableOid(content: Uint8Array): boolean {
  return content.length <= MAX_OID_BYTES && (content.at(-1) ?? 0x80) < 0x80;
}

export function readOid(element: Element | undefined, tag: number = Tag.oid): string {
  const { content } = expectTag(element, tag);
  if (!isReadableOid(content)) throw new DecodeError("an object identifier is malformed");
  let text = "";
  let arc: number | bigint = 0;
  for (const byte of content) {
    const digit = byte & 0x7f;
    arc = arc < MAX_SHORT_ARC ? Number(arc) * 128 + digit : BigInt(arc) << 7n | BigInt(digit);
    if (byte & 0x80) continue;
    if (text) text += `.${arc}`;
    else if (arc < 80) text = `${Math.floor(Number(arc) / 40)}.${Number(arc) % 40}`;
    else text = `2.${BigInt(arc) - 80n}`;
    arc = 0;
  }
  return text;
}

/** A malformed identifier, which some clients only compare, comes as `#` and its bytes in hex. */
export function readAnyOid(element: Element | undefined): string {
  const { content } = expectTag(element, Tag.oid);
  return isReadableOid(content)
    ? readOid(element)
    : `#${content.subarray(0, MAX_OID_BYTES).toHex()}`;
}

export function readInteger(element: Element | undefined, tag: number = Tag.integer): bigint {
  const { content } = expectTag(element, tag);
  if (content.length === 0 || content.length > MAX_INTEGER_BYTES) {
    throw new DecodeError(`an integer is ${content.length} bytes long`);
  }
  return BigInt.asIntN(content.length * 8, unsigned(content));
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
  if (element.content.length === 0) throw new DecodeError("a boolean is empty");
  return element.content.some((byte) => byte !== 0);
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

const UTC_TIME = /^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?()(Z|[+-]\d{4})?$/;
const GENERALIZED_TIME = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?([.,]\d+)?(Z|[+-]\d{4})?$/;

/** How a time departs from the one form that RFC 5280 4.1.2.5 allows. */
export type TimeForm =
  | "time-without-seconds"
  | "generalized-time-without-seconds"
  | "time-with-fraction"
  | "time-with-offset"
  | "time-without-zone"
  | "impossible-day"
  | "impossible-time"
  | "leap-second";

const TOLERATED_TIME_FORMS: readonly TimeForm[] = [
  "time-without-seconds",
  "generalized-time-without-seconds",
  "time-with-fraction",
  "time-with-offset",
];

export function isTime(tag: number | undefined): boolean {
  return tag === Tag.utcTime || tag === Tag.generalizedTime;
}

/** Like {@link readTime}, but no zone means UTC, and 30 February is a day in March. */
export function readAnyTime(element: Element): { time: Date; forms: TimeForm[] } {
  const text = latin1Text(element.content.subarray(0, 40));
  const short = element.tag === Tag.utcTime;
  const match = (short ? UTC_TIME : GENERALIZED_TIME).exec(text);
  if (!match) throw new DecodeError(`"${text}" is not a time`);
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0] = match.slice(1, 6).map(Number);
  const [seconds, fraction, zone] = match.slice(6);
  const second = Number(seconds ?? 0);
  const forms: TimeForm[] = [];
  if (!seconds) forms.push(short ? "time-without-seconds" : "generalized-time-without-seconds");
  if (fraction) forms.push("time-with-fraction");
  if (zone !== "Z") forms.push(zone ? "time-with-offset" : "time-without-zone");
  const century = !short ? 0 : year < 50 ? 2000 : 1900; // RFC 5280 4.1.2.5.1
  const time = new Date(0);
  time.setUTCFullYear(century + year, month - 1, day);
  const offset = Number(zone) || 0;
  const isInRange = month >= 1 && month <= 12 && day >= 1 && day <= 31 && hour <= 23 &&
    minute <= 59 && second <= 60 && Math.abs(offset) <= 2359;
  if (!isInRange) forms.push("impossible-time");
  else if (time.getUTCDate() !== day) forms.push("impossible-day");
  else if (second === 60) forms.push("leap-second");
  time.setUTCHours(hour - Math.trunc(offset / 100), minute - offset % 100, second);
  return { time, forms };
}

/** A UTCTime or a GeneralizedTime (also under an implicit tag), to the second. */
export function readTime(element: Element): Date {
  const { time, forms } = readAnyTime(element);
  if (forms.some((form) => !TOLERATED_TIME_FORMS.includes(form))) {
    throw new DecodeError(`"${latin1Text(element.content)}" is not a time`);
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
