import { BerCursor, type DerCursor } from "../../x509/asn1/cursor.ts";
import { constructed, Tag } from "../../x509/asn1/element.ts";
import { asText } from "../../x509/asn1/values.ts";
import { comparableText, type Name } from "../../x509/name.ts";

/**
 * Groups certificates by the text in the last step of their subject. Equal names share that, few
 * others do, and finding it takes a fraction of the time that parsing the whole name would.
 */
export class SubjectIndex<T> {
  readonly #buckets = new Map<string, T[]>();

  /** Throws a `DecodeError` where `der` does not begin as a certificate does. */
  add(der: Uint8Array, value: T): void {
    this.#buckets.getOrInsert(bucketKey(lastSubjectValues(der)), []).push(value);
  }

  all(): T[] {
    return [...this.#buckets.values()].flat();
  }

  /** Those whose subject is `name`, and perhaps a few more. */
  near({ rdns }: Name): readonly T[] {
    const values = (rdns.at(-1) ?? []).map(({ value, isText }) => isText ? value : "");
    return this.#buckets.get(bucketKey(values)) ?? [];
  }
}

function bucketKey(values: readonly string[]): string {
  return values.map(comparableText).sort().join();
}

function lastSubjectValues(der: Uint8Array): string[] {
  const frame = new BerCursor(der).enter(Tag.sequence, "the certificate");
  const body = frame.enter(Tag.sequence, "the signed part");
  if (body.nextTag === constructed(0)) body.skip(constructed(0), "the version");
  body.skip(Tag.integer, "the serial number");
  for (const field of ["the algorithm", "the issuer", "the validity"]) {
    body.skip(Tag.sequence, field);
  }
  const subject = body.enter(Tag.sequence, "the subject");
  let step: DerCursor | undefined;
  while (!subject.done) step = subject.enter(Tag.set, "a part of the subject");
  const values: string[] = [];
  while (step && !step.done) {
    const attribute = step.enter(Tag.sequence, "an attribute");
    attribute.skip(Tag.oid, "an attribute's type");
    values.push(asText(attribute.any("an attribute's value")) ?? "");
  }
  return values;
}
