import {
  type Candidate,
  type Chain,
  culprits,
  isAuthentic,
  type Path,
  type PathPolicy,
} from "./path.ts";
import { matchesPin } from "./pin.ts";
import { searchChains } from "./search.ts";
import type { TrustStore } from "./store/mod.ts";
import { validate } from "./validation/mod.ts";

const MAX_VALIDATIONS = 64;

export interface BestPath extends Path {
  /** Whether a limit cut the search short. */
  readonly exhausted: boolean;
}

/** A valid path where there is one, else the failure that comes nearest. */
export async function bestPath(
  leaf: Candidate,
  pool: readonly Candidate[],
  store: TrustStore,
  policy: PathPolicy,
): Promise<BestPath> {
  const { chains, exhausted } = await searchChains(leaf, pool, store, policy.avoid);
  const anchored = chains.filter((chain) => chain.anchored && !stopsShort(chain, chains));
  const shortestFirst = (anchored.length > 0 ? anchored : chains)
    .toSorted((a, b) => a.links.length - b.links.length);
  const paths = await Promise.all(
    shortestFirst.slice(0, MAX_VALIDATIONS).map((chain) => validate(chain, policy)),
  );
  const best = paths.reduce((a, b) => isLower(demerits(b, policy), demerits(a, policy)) ? b : a);
  return { ...best, exhausted: exhausted || shortestFirst.length > MAX_VALIDATIONS };
}

/** Whoever trusts an intermediate and its root has clients that go on to the root. */
function stopsShort({ links, endsSelfSigned }: Chain, chains: readonly Chain[]): boolean {
  return !endsSelfSigned &&
    chains.some((other) =>
      other.links.length > links.length && isAuthentic(other) &&
      links.every(({ certificate }, index) => certificate === other.links[index]?.certificate)
    );
}

/** What counts against a path, the gravest first. */
function demerits(path: Path, { pins = [] }: PathPolicy): number[] {
  const { links, faults, outOfDate, endsSelfSigned } = path;
  const issuers = links.slice(1);
  return [
    links.filter(({ signature }) => signature === "invalid").length,
    // An expired path is nearer to success than one that never worked.
    faults.length,
    culprits(path).length - outOfDate.length,
    outOfDate.length,
    links.some(({ certificate }) => matchesPin(certificate, pins)) ? 0 : 1,
    endsSelfSigned ? 0 : 1,
    issuers.slice(0, -1).filter(({ source }) => source !== "sent").length,
    -Math.min(...issuers.map(({ certificate }) => certificate.notAfter.getTime())),
    links.length,
  ];
}

function isLower(a: readonly number[], b: readonly number[]): boolean {
  const first = a.findIndex((value, index) => value !== b[index]);
  return (a[first] ?? 0) < (b[first] ?? 0);
}
