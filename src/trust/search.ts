// Path building (RFC 4158): every chain from a leaf, depth first, under one budget.

import { type Certificate, isSelfIssued } from "../x509/certificate.ts";
import { withInheritedParameters } from "../x509/public_key.ts";
import { type Verdict, verifySigned } from "../x509/signature.ts";
import type { Candidate, Chain, Link } from "./path.ts";
import type { TrustStore } from "./store/mod.ts";

const MAX_SIGNATURES = 100;
const MAX_STEPS = 2000;
const MAX_LINKS = 16;

export interface Search {
  /** Those that reach an anchor, and the dead ends. There is at least one. */
  readonly chains: readonly Chain[];
  /** Whether a limit cut the search short. */
  readonly exhausted: boolean;
}

interface Edge {
  readonly issuer: Candidate;
  readonly signature: Verdict;
}

export async function searchChains(
  leaf: Candidate,
  pool: readonly Candidate[],
  store: TrustStore,
  avoid: readonly string[] = [],
): Promise<Search> {
  const walk = new Walk(pool, store, avoid);
  await walk.climb([{ ...leaf, key: leaf.certificate.publicKey }]);
  return walk;
}

async function isSelfSigned(certificate: Certificate): Promise<boolean> {
  if (!isSelfIssued(certificate)) return false;
  const verdict = await verifySigned(certificate.signed, certificate.publicKey);
  return verdict === "valid" ||
    (verdict === "unsupported" && !namesOtherKey(certificate, certificate));
}

/** Whether the key identifiers say that `issuer` is only a namesake of the real issuer. */
export function namesOtherKey(
  certificate: Pick<Certificate, "extensions">,
  issuer: Certificate,
): boolean {
  const wanted = certificate.extensions.value("authorityKeyIdentifier")?.keyId;
  const offered = issuer.extensions.value("subjectKeyIdentifier");
  return wanted !== undefined && offered !== undefined && wanted !== offered;
}

/** One name and one key make one CA, whoever certifies it. */
export function isSameEntity(a: Certificate, b: Certificate): boolean {
  return a.publicKey.pin === b.publicKey.pin && a.subject.equals(b.subject);
}

class Walk implements Search {
  readonly chains: Chain[] = [];
  exhausted = false;
  readonly #bySubject: ReadonlyMap<string, readonly Candidate[]>;
  readonly #store: TrustStore;
  readonly #edges = new Map<string, readonly Edge[]>();
  readonly #signaturesTried = new Set<string>();
  #steps = 0;

  constructor(pool: readonly Candidate[], store: TrustStore, readonly avoid: readonly string[]) {
    this.#bySubject = Map.groupBy(pool, ({ certificate }) => certificate.subject.key);
    this.#store = store;
  }

  async climb(links: readonly Link[]): Promise<void> {
    const below = links.slice(0, -1);
    const top = links.at(-1);
    if (!top) return;
    const anchored = this.#isAnchor(top.certificate);
    const endsSelfSigned = await isSelfSigned(top.certificate);
    // An anchor that is no root is passed too, so that the root above it can revoke it.
    const edges = endsSelfSigned ? [] : await this.#edgesFrom(top.certificate);
    const onward = edges.filter(({ issuer }) =>
      !links.some((link) => isSameEntity(link.certificate, issuer.certificate))
    );
    const chainsBefore = this.chains.length;
    for (const { issuer, signature } of onward) {
      if (links.length >= MAX_LINKS || ++this.#steps > MAX_STEPS) {
        this.exhausted = true;
        break;
      }
      const next = { ...issuer, key: issuer.certificate.publicKey };
      await this.climb([...below, { ...top, signature }, next]);
    }
    if (anchored || this.chains.length === chainsBefore) {
      const last: Link = anchored && below.length > 0 ? { ...top, source: "trust store" } : top;
      this.chains.push({
        links: await withInheritedKeys([...below, last]),
        anchored,
        endsSelfSigned,
      });
    }
  }

  #isAnchor({ subject, sha256 }: Certificate): boolean {
    return this.#store.withSubject(subject).some((anchor) => anchor.sha256 === sha256);
  }

  async #edgesFrom(certificate: Certificate): Promise<readonly Edge[]> {
    const known = this.#edges.get(certificate.sha256);
    if (known) return known;
    const tried: Edge[] = [];
    for (const issuer of this.#namedIssuers(certificate)) {
      const { publicKey } = issuer.certificate;
      const pair = certificate.sha256 + publicKey.pin;
      if (this.#signaturesTried.size >= MAX_SIGNATURES && !this.#signaturesTried.has(pair)) {
        this.exhausted = true;
        continue;
      }
      this.#signaturesTried.add(pair);
      tried.push({ issuer, signature: await verifySigned(certificate.signed, publicKey) });
    }
    const genuine = tried.filter(({ signature }) => signature === "valid");
    // A signature that fails is only worth following to explain it, where nothing else fits.
    const edges = genuine.length > 0
      ? genuine
      : tried.filter(({ issuer }) => !namesOtherKey(certificate, issuer.certificate));
    this.#edges.set(certificate.sha256, edges);
    return edges;
  }

  /** Each distinct certificate with the issuer's name, the likeliest first. */
  #namedIssuers(certificate: Certificate): Candidate[] {
    const anchors = this.#store.withSubject(certificate.issuer)
      .map((anchor): Candidate => ({ certificate: anchor, source: "trust store" }));
    const distinct = new Map<string, Candidate>();
    for (const each of [...this.#bySubject.get(certificate.issuer.key) ?? [], ...anchors]) {
      distinct.getOrInsert(each.certificate.sha256, each);
    }
    for (const sha256 of this.avoid) distinct.delete(sha256);
    const doubt = ({ certificate: issuer }: Candidate): number =>
      (namesOtherKey(certificate, issuer) ? 4 : 0) + (this.#isAnchor(issuer) ? 0 : 2) +
      (this.#store.withSubject(issuer.issuer).length > 0 ? 0 : 1);
    return [...distinct.values()].sort((a, b) => doubt(a) - doubt(b));
  }
}

/** Hands DSA parameters down the chain, and verifies what could not be verified without them. */
async function withInheritedKeys(links: readonly Link[]): Promise<readonly Link[]> {
  if (!links.some(({ key }) => key.type === "DSA")) return links;
  const settled: Link[] = [];
  for (const link of links.toReversed()) {
    const issuerKey = settled[0]?.key;
    settled.unshift(
      !issuerKey ? link : {
        ...link,
        key: withInheritedParameters(link.key, issuerKey),
        signature: await verifySigned(link.certificate.signed, issuerKey),
      },
    );
  }
  return settled;
}
