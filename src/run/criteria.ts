import { parseThreshold, type Thresholds } from "../diagnose/thresholds.ts";
import { codesMatching } from "../diagnose/verdict.ts";
import { toAsciiHost } from "../net/host.ts";
import { parsePins } from "../trust/pin.ts";
import type { TrustStore } from "../trust/store/mod.ts";
import type { InspectOptions } from "./options.ts";

/** What one target is judged by. A row of an inventory can set these apart from the run's. */
export interface Criteria {
  readonly store: TrustStore;
  readonly names: readonly string[];
  readonly pins: readonly string[];
  readonly thresholds: Thresholds;
  readonly ignored: ReadonlySet<string>;
}

export type CriteriaOptions = Pick<
  InspectOptions,
  "ca" | "names" | "pins" | "warn" | "critical" | "ignore"
>;

/** Throws an `InputError` for a value that cannot be used. */
export function parseCriteria(options: CriteriaOptions): Omit<Criteria, "store"> {
  const { names = [], pins = [], warn, critical, ignore = [] } = options;
  return {
    names: names.map((name) => name.includes("@") ? name : toAsciiHost(name)),
    pins: pins.flatMap(parsePins),
    thresholds: {
      warn: warn === undefined ? undefined : parseThreshold(`${warn}`),
      critical: critical === undefined ? undefined : parseThreshold(`${critical}`),
    },
    ignored: codesMatching(ignore),
  };
}

/** Verifies the host that was dialled, unless other names were asked for. */
export function withHost(criteria: Criteria, host: string): Criteria {
  return criteria.names.length > 0 ? criteria : { ...criteria, names: [host] };
}
