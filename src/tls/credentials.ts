// The parts of a server's credentials that read alike in every version.

import { excess, violation } from "./failure.ts";
import { hexCode } from "./registry/codes.ts";
import type { SignatureScheme } from "./registry/signature_schemes.ts";
import type { Session } from "./session.ts";
import type { Reader } from "./wire/reader.ts";

const MAX_CERTIFICATES = 100;
const OCSP = 1;

export function noteCertificates({ notes }: Session, certificates: readonly Uint8Array[]): void {
  notes.certificates = certificates.slice(0, MAX_CERTIFICATES);
  if (certificates.length === 0) throw violation("its list of certificates is empty");
  if (certificates.length > MAX_CERTIFICATES) {
    throw excess(`${certificates.length} certificates; the first ${MAX_CERTIFICATES} were read`);
  }
}

/** RFC 6066 section 8 */
export function readStaple(status: Reader): Uint8Array {
  if (status.number(1, "status_type") !== OCSP) throw violation("its staple is not OCSP");
  return status.vector(3, "the OCSP response");
}

export function readAuthorities(reader: Reader): Uint8Array[] {
  return reader.list(2, "certificate_authorities", (list) => list.vector(2, "a name"));
}

export function readSchemeIds(reader: Reader): number[] {
  return reader.list(2, "signature_algorithms", (list) => list.number(2, "a scheme"));
}

/** The scheme that the server signed with, which has to be among `allowed`. */
export function readScheme(message: Reader, allowed: readonly SignatureScheme[]): SignatureScheme {
  const id = message.number(2, "the signature scheme");
  const scheme = allowed.find((candidate) => candidate.id === id);
  if (scheme) return scheme;
  throw violation(`it signed with the scheme ${hexCode(id)}, which was not offered for this suite`);
}
