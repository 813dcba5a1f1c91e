export const CHANGE_KINDS = [
  /** A finding above `info` that was not there before, or that has become critical. */
  "problem",
  /** The expiry has come within 14, 7, 3 or 1 days. */
  "countdown",
  /** Another certificate, with another issuer or fewer names, or one that ends sooner. */
  "replaced",
  /** Another certificate that takes nothing away. */
  "renewed",
  /** Findings have gone or become milder, and others remain. */
  "improved",
  /** The target is ok again. */
  "recovered",
] as const;

/** Something that happened to a target since the state file last saw it. */
export interface Change {
  /** The `id` of the target's result. */
  readonly id: string;
  readonly target: string;
  readonly kind: typeof CHANGE_KINDS[number];
  /** One sentence, which does not repeat the target. Raw text, as everywhere in a report. */
  readonly message: string;
}
