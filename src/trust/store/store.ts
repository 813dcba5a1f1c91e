import { Memo } from "../../base/memo.ts";
import { tryDecode } from "../../x509/asn1/element.ts";
import { type Certificate, parseCertificate } from "../../x509/certificate.ts";
import type { TrustSettings } from "../../x509/files/item.ts";
import type { Name } from "../../x509/name.ts";
import { Purpose } from "../../x509/oid_names.ts";
import { SubjectIndex } from "./subject_index.ts";

const REMEMBERED_NAMES = 4096;

export type TrustPurpose = "server" | "client" | "any";

export interface TrustStore {
  /** The anchors whose subject equals `name` (RFC 5280 7.1), as the same objects on every call. */
  withSubject(name: Name): Certificate[];
  /** Every anchor of the files that were read whole. It parses them all. */
  all(): Certificate[];
  /** Server certificates under this anchor that begin after this time are not to be trusted. */
  distrustAfter(certificate: Certificate): Date | undefined;
}

/** One mention of a certificate. Several sources may mention the same one. */
export interface Listing {
  readonly der: Uint8Array;
  readonly trust?: TrustSettings;
  /** Where it has been parsed already. */
  readonly certificate?: Certificate;
}

/** A source that is asked by name, and never read whole. */
export type LookUp = (name: Name) => Listing[];

interface Anchor {
  readonly certificate: Certificate;
  readonly listings: readonly Listing[];
}

/** Parses a certificate only when its subject is asked for. */
export class LazyStore implements TrustStore {
  readonly #index = new SubjectIndex<Listing>();
  readonly #lookUps: LookUp[] = [];
  // The store bounds the names that it has, but servers can send any number that it has not.
  readonly #hits = new Map<string, Anchor[]>();
  readonly #recent = new Memo<Anchor[]>(REMEMBERED_NAMES);

  constructor(readonly purpose: TrustPurpose) {}

  add(listing: Listing): void {
    this.#index.add(listing.der, listing);
  }

  addLookUp(lookUp: LookUp): void {
    this.#lookUps.push(lookUp);
  }

  withSubject(name: Name): Certificate[] {
    return this.#anchors(name).map(({ certificate }) => certificate);
  }

  all(): Certificate[] {
    const subjects = this.#index.all().flatMap((listing) => certificateOf(listing)?.subject ?? []);
    return [...new Set(subjects.flatMap((subject) => this.withSubject(subject)))];
  }

  distrustAfter(certificate: Certificate): Date | undefined {
    if (this.purpose !== "server") return undefined;
    return this.#listings(certificate).map(({ trust }) => trust?.distrustAfter).find(Boolean);
  }

  #listings({ subject, sha256 }: Certificate): readonly Listing[] {
    const anchor = this.#anchors(subject).find(({ certificate }) => certificate.sha256 === sha256);
    return anchor?.listings ?? [];
  }

  #anchors(name: Name): Anchor[] {
    return this.#hits.get(name.key) ?? this.#recent.get(name.key, () => {
      const anchors = this.#search(name);
      if (anchors.length > 0) this.#hits.set(name.key, anchors);
      return anchors;
    });
  }

  #search(name: Name): Anchor[] {
    const found = new Map<string, { certificate: Certificate; listings: Listing[] }>();
    const asked = this.#lookUps.flatMap((lookUp) => lookUp(name));
    for (const listing of [...this.#index.near(name), ...asked]) {
      const certificate = certificateOf(listing);
      if (!certificate?.subject.equals(name)) continue;
      found.getOrInsert(certificate.sha256, { certificate, listings: [] }).listings.push(listing);
    }
    return [...found.values()].filter(({ listings }) => isTrustedFor(this.purpose, listings));
  }
}

function certificateOf({ certificate, der }: Listing): Certificate | undefined {
  return certificate ?? tryDecode(() => parseCertificate(der));
}

/** One source's trust is enough, unless another rejects the certificate for that purpose. */
function isTrustedFor(purpose: TrustPurpose, listings: readonly Listing[]): boolean {
  const rejected = listings.flatMap(({ trust }) => trust?.rejected ?? []);
  const trusted = listings.flatMap(({ trust }) => trust?.trusted ?? [Purpose.any]);
  const wanted = {
    server: [Purpose.serverAuth],
    client: [Purpose.clientAuth],
    any: [Purpose.serverAuth, Purpose.clientAuth, ...trusted.filter((oid) => oid !== Purpose.any)],
  }[purpose];
  const covers = (list: readonly string[], oid: string): boolean =>
    list.includes(oid) || list.includes(Purpose.any);
  return wanted.some((oid) => covers(trusted, oid) && !covers(rejected, oid));
}
