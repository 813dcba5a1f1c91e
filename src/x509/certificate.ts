import { sha256Hex } from "../base/bytes.ts";
import { Memo } from "../base/memo.ts";
import { parseSigned, type Signed } from "./algorithm.ts";
import { DerCursor } from "./asn1/cursor.ts";
import { constructed, DecodeError, type Element, primitive, Tag } from "./asn1/element.ts";
import { isTime, readCount, readInteger, readTime } from "./asn1/values.ts";
import { Extensions } from "./extensions/mod.ts";
import { namesOfType } from "./general_name.ts";
import { type Name, parseName } from "./name.ts";
import { parsePublicKey, type PublicKey } from "./public_key.ts";

/** RFC 5280 4.1. Extensions are decoded when first asked for. */
export interface Certificate {
  readonly der: Uint8Array;
  readonly sha256: string;
  readonly signed: Signed;
  /** 1, 2 or 3. */
  readonly version: number;
  readonly serial: bigint;
  readonly issuer: Name;
  readonly subject: Name;
  readonly notBefore: Date;
  readonly notAfter: Date;
  readonly publicKey: PublicKey;
  readonly extensions: Extensions;
  /** Fields as they are encoded, for the rules and hashes that go by bytes. */
  readonly encoded: {
    readonly serial: Element;
    readonly algorithm: Element;
    readonly issuer: Element;
    readonly notBefore: Element;
    readonly notAfter: Element;
    readonly hasUniqueIds: boolean;
  };
}

// Intermediates come again and again, and what is known of a certificate goes by its object.
const parsed = new Memo<Certificate>(256);

/** Throws a {@link DecodeError} where the bytes are not a certificate. */
export function parseCertificate(der: Uint8Array): Certificate {
  const sha256 = sha256Hex(der);
  // The copy lets go of the record or the file around the certificate.
  return parsed.get(sha256, () => readCertificate(new Uint8Array(der), sha256));
}

function readCertificate(der: Uint8Array, sha256: string): Certificate {
  const signed = parseSigned(der, "the certificate");
  const body = new DerCursor(signed.body.content);
  const version = body.optional(constructed(0), "the version");
  const serial = body.read(Tag.integer, "the serial number");
  const algorithm = body.read(Tag.sequence, "the inner signature algorithm");
  const issuer = body.read(Tag.sequence, "the issuer");
  const [notBefore, notAfter] = readValidity(body.enter(Tag.sequence, "the validity"));
  const subject = body.read(Tag.sequence, "the subject");
  const publicKey = body.read(Tag.sequence, "the public key");
  const uniqueIds = [1, 2].map((number) => body.optional(primitive(number), "a unique identifier"));
  const extensions = body.optional(constructed(3), "the extensions");
  body.expectEnd("the last field");
  return {
    der,
    sha256,
    signed,
    version: version ? readCount(new DerCursor(version.content).any("the version")) + 1 : 1,
    serial: readInteger(serial),
    issuer: parseName(issuer.der),
    subject: parseName(subject.der),
    notBefore: readTime(notBefore),
    notAfter: readTime(notAfter),
    publicKey: parsePublicKey(publicKey.der),
    extensions: new Extensions(extensions?.content),
    encoded: {
      serial,
      algorithm,
      issuer,
      notBefore,
      notAfter,
      hasUniqueIds: uniqueIds.some(Boolean),
    },
  };
}

function readValidity(validity: DerCursor): [Element, Element] {
  const times: [Element, Element] = [validity.any("notBefore"), validity.any("notAfter")];
  validity.expectEnd("notAfter");
  if (!times.every(({ tag }) => isTime(tag))) {
    throw new DecodeError("the validity is not two times");
  }
  return times;
}

export function isSelfIssued({ subject, issuer }: Certificate): boolean {
  return subject.equals(issuer);
}

export function isCa({ extensions }: Certificate): boolean {
  return extensions.value("basicConstraints")?.ca ?? false;
}

/** The common name, or what best stands in for it. */
export function labelOf({ subject, extensions }: Certificate): string {
  const [host] = subject.empty ? namesOfType(extensions.value("subjectAltName"), "dns") : [];
  return host ?? subject.label;
}

/** The label as it stands in a sentence. */
export function quoted(certificate: Certificate): string {
  return `"${labelOf(certificate)}"`;
}

/** The URLs that the authority information access extension gives for one method. */
export function accessUrls(
  { extensions }: Pick<Certificate, "extensions">,
  method: string,
): string[] {
  const entries = extensions.value("authorityInfoAccess") ?? [];
  const locations = entries.filter(({ oid }) => oid === method).map(({ location }) => location);
  return namesOfType(locations, "uri");
}

/** Whole bytes of lower-case hex, as OpenSSL prints a serial number. */
export function formatSerial(serial: bigint): string {
  const hex = (serial < 0n ? -serial : serial).toString(16);
  return `${serial < 0n ? "-" : ""}${hex.length % 2 ? "0" : ""}${hex}`;
}

export function toPem(der: Uint8Array, label: string = "CERTIFICATE"): string {
  const lines = der.toBase64().replace(/.{1,64}/g, "$&\n");
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}
