// The list that a server sent, held against the path that a client builds from it.

import { type Certificate, isSelfIssued } from "../x509/certificate.ts";
import { type Chain, validityAt } from "./path.ts";
import { isSameEntity, namesOtherKey } from "./search.ts";

/**
 * What a sent certificate is there for. A `cross` certificate opens a second way up for clients
 * with other roots, which is no fault.
 */
export type Role = "path" | "root" | "duplicate" | "cross" | "stale" | "unrelated";

export interface SentCertificate {
  readonly certificate: Certificate;
  readonly role: Role;
}

export function rolesOf(sent: readonly Certificate[], path: Chain, at: Date): SentCertificate[] {
  const onPath = path.links.map(({ certificate }) => certificate);
  const root = path.endsSelfSigned && onPath.length > 1 ? onPath.at(-1) : undefined;
  const related = relatives(sent, onPath);
  const roleOf = (certificate: Certificate, index: number): Role => {
    const isThis = ({ sha256 }: Certificate): boolean => sha256 === certificate.sha256;
    if (sent.findIndex(isThis) < index) return "duplicate";
    if (root && isThis(root)) return "root";
    if (onPath.some(isThis)) return "path";
    const twin = onPath.find(({ subject }) => subject.equals(certificate.subject));
    if (!twin && !related.has(certificate)) return "unrelated";
    if (validityAt(certificate, at) !== "current" || !related.has(certificate)) return "stale";
    if (isSelfIssued(certificate) && !namesOtherKey(certificate, certificate)) return "root";
    if (!root && twin && twin === onPath.at(-1) && isSameEntity(twin, certificate)) return "path";
    return twin?.issuer.equals(certificate.issuer) ? "stale" : "cross";
  };
  return sent.map((certificate, index) => ({ certificate, role: roleOf(certificate, index) }));
}

/** The sent certificates that lie on some way up from the path. */
function relatives(sent: readonly Certificate[], onPath: readonly Certificate[]): Set<Certificate> {
  const related = new Set(onPath);
  for (const known of related) {
    for (const each of sent) {
      const issuedIt = known.issuer.equals(each.subject) && !namesOtherKey(known, each) &&
        !onPath.includes(known);
      const standsIn = isSameEntity(known, each) ||
        (known === onPath.at(-1) && !isSelfIssued(known) && known.issuer.equals(each.subject));
      if (issuedIt || standsIn) related.add(each);
    }
  }
  return related;
}

/** Whether the path's certificates were sent in its order; what lies between is judged apart. */
export function isInOrder(sent: readonly SentCertificate[], { links }: Chain): boolean {
  const places = sent.filter(({ role }) => role === "path" || role === "root")
    .map(({ certificate }) =>
      links.findIndex((link) => isSameEntity(link.certificate, certificate))
    )
    .filter((place) => place >= 0);
  return places.every((place, index) => place >= (places[index - 1] ?? 0));
}
