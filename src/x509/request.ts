import { parseSigned, type Signed } from "./algorithm.ts";
import { DerCursor } from "./asn1/cursor.ts";
import { constructed, Tag } from "./asn1/element.ts";
import { readOid } from "./asn1/values.ts";
import { Extensions } from "./extensions/mod.ts";
import { type Name, parseName } from "./name.ts";
import { parsePublicKey, type PublicKey } from "./public_key.ts";

/** PKCS #9's extensionRequest, and the attribute that older Windows uses in its place. */
const EXTENSION_REQUESTS = ["1.2.840.113549.1.9.14", "1.3.6.1.4.1.311.2.1.14"];

/** RFC 2986. */
export interface CertificateRequest {
  readonly der: Uint8Array;
  readonly signed: Signed;
  readonly subject: Name;
  readonly publicKey: PublicKey;
  readonly extensions: Extensions;
}

/** Throws a `DecodeError` where the bytes are not a certificate request. */
export function parseRequest(der: Uint8Array): CertificateRequest {
  const signed = parseSigned(der, "the request");
  const body = new DerCursor(signed.body.content);
  body.skip(Tag.integer, "the version");
  const subject = parseName(body.read(Tag.sequence, "the subject").der);
  const publicKey = parsePublicKey(body.read(Tag.sequence, "the public key").der);
  const attributes = body.optional(constructed(0), "the attributes");
  body.expectEnd("the last field");
  const extensions = new Extensions(attributes && requestedExtensions(attributes.content));
  return { der, signed, subject, publicKey, extensions };
}

function requestedExtensions(attributes: Uint8Array): Uint8Array | undefined {
  const list = new DerCursor(attributes);
  while (!list.done) {
    const attribute = list.enter(Tag.sequence, "an attribute");
    if (!EXTENSION_REQUESTS.includes(readOid(attribute.any("an attribute's type")))) continue;
    return attribute.enter(Tag.set, "the extensions").optional(Tag.sequence, "the extensions")?.der;
  }
  return undefined;
}
