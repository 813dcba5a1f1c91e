// A CRL's entries, left as the bytes that they came in and found through a hash table of offsets.

import { DerCursor } from "../x509/asn1/cursor.ts";
import { DecodeError, Tag } from "../x509/asn1/element.ts";
import { readInteger, readTime } from "../x509/asn1/values.ts";
import type { Certificate } from "../x509/certificate.ts";
import { type ExtensionKind, Extensions } from "../x509/extensions/mod.ts";
import { directoryNames } from "../x509/general_name.ts";
import type { Name } from "../x509/name.ts";
import type { Revocation } from "./status.ts";

/** A one-byte serial number and a UTCTime, with their headers. */
const SMALLEST_ENTRY = 20;

const PROCESSED: readonly (ExtensionKind | undefined)[] = ["reasonCode", "invalidityDate"];

export class CrlEntries {
  size = 0;
  /** A critical entry extension that we cannot process, which voids the whole CRL (RFC 5280 5.3). */
  unprocessed?: string;
  readonly #bytes: Uint8Array;
  /** Each entry's offset plus one, by the hash of its serial number; zero is a free slot. */
  readonly #slots: Uint32Array;
  /** Whose certificates the entries are, from each offset on (RFC 5280 5.3.3). */
  readonly #issuers: { readonly from: number; readonly names: readonly Name[] }[];

  constructor(bytes: Uint8Array, issuer: Name, readonly indirect: boolean) {
    this.#bytes = bytes;
    this.#slots = new Uint32Array(Math.ceil(bytes.length / SMALLEST_ENTRY * 1.25) + 1);
    this.#issuers = [{ from: 0, names: [issuer] }];
    for (const list = new DerCursor(bytes); !list.done;) {
      this.#add(list.offset, list.enter(Tag.sequence, "an entry"));
    }
  }

  /** The certificate's entry. Its reason may be `removeFromCRL`. */
  find({ serial, encoded, issuer }: Certificate): Revocation | undefined {
    const { content } = encoded.serial;
    for (let slot = this.#firstSlot(content, 0, content.length);; slot = this.#nextSlot(slot)) {
      const offset = (this.#slots[slot] ?? 0) - 1;
      if (offset < 0) return undefined;
      const entry = new DerCursor(this.#bytes, offset).enter(Tag.sequence, "an entry");
      if (readInteger(entry.any("a serial number")) !== serial) continue;
      const names = this.#issuers.findLast(({ from }) => from <= offset)?.names;
      if (!names?.some((name) => name.equals(issuer))) continue;
      const revokedAt = readTime(entry.any("a revocation date"));
      const extensions = new Extensions(entry.optional(Tag.sequence, "an entry's extensions")?.der);
      return { revokedAt, reason: extensions.value("reasonCode") ?? "unspecified" };
    }
  }

  #add(offset: number, entry: DerCursor): void {
    if (++this.size >= this.#slots.length) throw new DecodeError("its entries are too short");
    const serialStart = entry.skip(Tag.integer, "a serial number");
    let slot = this.#firstSlot(this.#bytes, serialStart, entry.offset);
    while (this.#slots[slot] !== 0) slot = this.#nextSlot(slot);
    this.#slots[slot] = offset + 1;
    entry.skip(entry.nextTag ?? Tag.utcTime, "a revocation date");
    if (entry.done) return;
    const start = entry.offset;
    if (hasCritical(entry.enter(Tag.sequence, "an entry's extensions")) || this.indirect) {
      this.#noteExtensions(offset, new Extensions(this.#bytes.subarray(start, entry.offset)));
    }
  }

  #noteExtensions(offset: number, extensions: Extensions): void {
    const issuer = this.indirect ? extensions.find("certificateIssuer") : undefined;
    if (issuer?.error) throw new DecodeError(`an entry's issuer is malformed: ${issuer.error}`);
    if (issuer) {
      this.#issuers.push({
        from: offset,
        names: directoryNames(extensions.value("certificateIssuer")),
      });
    }
    this.unprocessed ??= extensions.all
      .find((each) => each.critical && each !== issuer && !PROCESSED.includes(each.kind))?.label;
  }

  /** FNV-1a. Leading zeros are left out, since some CAs pad a serial number. */
  #firstSlot(bytes: Uint8Array, start: number, end: number): number {
    let at = start;
    while (at < end && bytes[at] === 0) at++;
    let hash = 0x811c9dc5;
    for (; at < end; at++) hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x01000193);
    return (hash >>> 0) % this.#slots.length;
  }

  #nextSlot(slot: number): number {
    return (slot + 1) % this.#slots.length;
  }
}

/** DER leaves the flag out where it is false, so this needs no decoding. */
function hasCritical(extensions: DerCursor): boolean {
  while (!extensions.done) {
    const extension = extensions.enter(Tag.sequence, "an entry's extension");
    extension.skip(Tag.oid, "an extension's OID");
    if (extension.nextTag === Tag.boolean) return true;
  }
  return false;
}
