// One pass over a list of certificates, from a server or from a file: gather the facts, judge them.

import { rfc3339 } from "../base/time.ts";
import { chainFindings } from "../diagnose/chain.ts";
import { expiryFindings } from "../diagnose/expiry.ts";
import { nameFindings, pinFindings } from "../diagnose/identity.ts";
import type { Finding, Result } from "../diagnose/result.ts";
import { revocationEntries, revocationFindings } from "../diagnose/revocation.ts";
import { tidinessFindings } from "../diagnose/tidiness.ts";
import { checkRevocation, type PathRevocation } from "../revocation/mod.ts";
import { analyseChain, type ChainAnalysis } from "../trust/analysis.ts";
import { isAuthentic, linksToServe, type PathPolicy } from "../trust/path.ts";
import type { Certificate } from "../x509/certificate.ts";
import type { Criteria } from "./criteria.ts";
import type { Run } from "./run.ts";

export interface Presented {
  readonly leaf: Certificate;
  /** The leaf too, in the order given. */
  readonly all: readonly Certificate[];
  /** Absent for a file. */
  readonly handshake?: {
    readonly complete: boolean;
    readonly staple?: Uint8Array;
    readonly keyUse?: PathPolicy["keyUse"];
  };
}

export type Judgement = Pick<
  Result,
  "findings" | "path" | "shouldSend" | "expiresAt" | "revocation"
>;

export function analyse(
  { leaf, all, handshake }: Presented,
  { store, names }: Criteria,
  run: Run,
): Promise<ChainAnalysis> {
  const { at, profile, purpose, untrusted, downloader, options: { maxDepth } } = run;
  return analyseChain(
    { leaf, sent: all, supplied: untrusted, suppliedCounts: !handshake, store, downloader },
    { at, profile, purpose, maxDepth, names, keyUse: handshake?.keyUse },
  );
}

export async function judge(
  presented: Presented,
  criteria: Criteria,
  run: Run,
): Promise<Judgement> {
  const { at, profile, summaries } = run;
  const analysis = await analyse(presented, criteria, run);
  const { path, mended } = analysis;
  const revocation = await askRevocation(analysis, presented, criteria, run);
  const context = {
    at,
    hard: run.revocation === "hard",
    live: presented.handshake?.complete ?? false,
  };
  const findings = [
    ...chainFindings(analysis, criteria.store),
    ...criteria.names.flatMap((name) => nameFindings(presented.leaf, name, profile)),
    ...pinFindings(path, criteria.pins),
    ...expiryFindings(analysis, at, criteria.thresholds),
    ...typeof revocation === "string" ? [] : revocationFindings(revocation, context),
    ...tidinessFindings(presented.all, analysis, at),
  ];
  return {
    findings,
    path: path.links.map((link) => summaries.pathEntry(link)),
    ...needsAnotherList(analysis, findings) &&
      { shouldSend: linksToServe(mended).map((link) => summaries.pathEntry(link)) },
    expiresAt: rfc3339(
      new Date(Math.min(...path.links.map(({ certificate }) => certificate.notAfter.getTime()))),
    ),
    revocation: revocationEntries(path, revocation),
  };
}

/** The statuses, or why they were not asked for. */
async function askRevocation(
  { path, pool }: ChainAnalysis,
  { handshake }: Presented,
  { store, ignored }: Criteria,
  run: Run,
): Promise<PathRevocation | string> {
  if (run.revocation === "off") return "revocation checks are off";
  // Only a CA that we trust may send us to a URL.
  if (!isAuthentic(path)) return "the path is not trusted";
  // A fault that the user ignores must not hide a revocation.
  if (path.faults.some(({ kind }) => kind.startsWith("chain.") && !ignored.has(kind))) {
    return "the path is broken";
  }
  const excused = ignored.has("expiry.expired") || ignored.has("expiry.not-yet-valid");
  if (path.outOfDate.length > 0 && !excused) return "the path is expired or not yet valid";
  const { at, profile, crls, downloader, responders } = run;
  return await checkRevocation(
    path,
    { at, profile, store, pool, crls, downloader, responders },
    handshake?.staple,
  );
}

const LIST_FINDINGS =
  /^chain\.(missing-intermediate|wrong-order|duplicate|unrelated|stale-certificate)$/;

function needsAnotherList({ path, mended }: ChainAnalysis, findings: readonly Finding[]): boolean {
  if (!isAuthentic(mended)) return false;
  return findings.some(({ code }) => LIST_FINDINGS.test(code)) ||
    linksToServe(mended).some(({ certificate }, index) =>
      certificate !== path.links[index]?.certificate
    );
}
