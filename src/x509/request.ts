import type { CertificationRequest } from "pkijs";
import { parseSigned, type Signed } from "./algorithm.ts";
import { DecodeError } from "./asn1/element.ts";
import { Extensions } from "./extensions/mod.ts";
import { type Name, parseName } from "./name.ts";
import { parsePublicKey, type PublicKey } from "./public_key.ts";

/** PKCS #9's extensionRequest, and the attribute that older Windows uses in its place. */
const EXTENSION_REQUESTS = ["1.2.840.113549.1.9.14", "1.3.6.1.4.1.311.2.1.14"];

/** RFC 2986. */
export interface CertificateRequest {
  readonly signed: Signed;
  readonly subject: Name;
  readonly publicKey: PublicKey;
  readonly extensions: Extensions;
}

/** Rejects with a `DecodeError` where the bytes are not a certificate request. */
export async function parseRequest(der: Uint8Array): Promise<CertificateRequest> {
  const signed = parseSigned(der, "the request");
  const { subject, subjectPublicKeyInfo, attributes } = await withPkijs(der);
  const requested = attributes?.find(({ type }) => EXTENSION_REQUESTS.includes(type));
  return {
    signed,
    subject: parseName(new Uint8Array(subject.valueBeforeDecode)),
    publicKey: parsePublicKey(new Uint8Array(subjectPublicKeyInfo.toSchema().toBER())),
    extensions: new Extensions(requested?.values?.[0]?.valueBeforeDecodeView),
  };
}

async function withPkijs(der: Uint8Array): Promise<CertificationRequest> {
  const pkijs = await import("pkijs");
  try {
    return pkijs.CertificationRequest.fromBER(new Uint8Array(der));
  } catch {
    throw new DecodeError("its fields are not those of a request");
  }
}
