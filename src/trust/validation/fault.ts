import { type Certificate, quoted } from "../../x509/certificate.ts";
import type { Fault } from "../path.ts";

/** `predicate` finishes a sentence that begins with the certificate's name. */
export function fault(kind: Fault["kind"], certificate: Certificate, predicate: string): Fault {
  return { kind, certificate, message: `${quoted(certificate)} ${predicate}.` };
}
