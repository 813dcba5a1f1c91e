import { DecodeError, type Element } from "./element.ts";

/**
 * Cuts DER into fields without building a tree. It serves where asn1js is too slow or too big, as
 * for the frames of certificates and the entries of CRLs, and where only DER may be accepted.
 */
export class DerCursor {
  readonly #bytes: Uint8Array;
  readonly #end: number;
  #offset: number;

  constructor(bytes: Uint8Array, offset: number = 0, end: number = bytes.length) {
    this.#bytes = bytes;
    this.#offset = offset;
    this.#end = end;
  }

  get offset(): number {
    return this.#offset;
  }

  get done(): boolean {
    return this.#offset >= this.#end;
  }

  get nextTag(): number | undefined {
    return this.done ? undefined : this.#bytes[this.#offset];
  }

  /** Reads the next element, whatever its tag. */
  any(field: string): Element {
    return this.read(this.nextTag ?? 0, field);
  }

  read(tag: number, field: string): Element {
    const start = this.#offset;
    const contentStart = this.skip(tag, field);
    return {
      tag,
      der: this.#bytes.subarray(start, this.#offset),
      content: this.#bytes.subarray(contentStart, this.#offset),
    };
  }

  optional(tag: number, field: string): Element | undefined {
    return this.nextTag === tag ? this.read(tag, field) : undefined;
  }

  /** Steps over the next element, and returns a cursor over its content. */
  enter(tag: number, field: string): DerCursor {
    const contentStart = this.skip(tag, field);
    return new DerCursor(this.#bytes, contentStart, this.#offset);
  }

  /** Steps over the next element, and returns the offset at which its content began. */
  skip(tag: number, field: string): number {
    if (this.done) throw new DecodeError(`${field} is missing`);
    if (this.nextTag !== tag) throw new DecodeError(`${field} is of the wrong type`);
    let at = this.#offset + 1;
    let length = this.#bytes[at++] ?? 0;
    if (length >= 0x80) {
      const size = length - 0x80;
      const padded = this.#bytes[at] === 0;
      length = 0;
      for (let index = 0; index < size; index++) length = length * 256 + (this.#bytes[at++] ?? 0);
      // A second encoding would give the same signed content another fingerprint.
      if (at <= this.#end && (padded || length < 0x80)) {
        throw new DecodeError(`${field} has a length that is not DER`);
      }
    }
    if (at + length > this.#end) throw new DecodeError(`${field} is cut short`);
    this.#offset = at + length;
    return at;
  }

  expectEnd(field: string): void {
    if (!this.done) throw new DecodeError(`${field} is followed by stray bytes`);
  }
}
