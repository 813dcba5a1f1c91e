/** The bits of ReasonFlags after the unused first one (RFC 5280 4.2.1.13). */
export const REASON_FLAGS = [
  "keyCompromise",
  "cACompromise",
  "affiliationChanged",
  "superseded",
  "cessationOfOperation",
  "certificateHold",
  "privilegeWithdrawn",
  "aACompromise",
] as const;

/** CRLReason, by code (RFC 5280 5.3.1). */
const REASON_CODES = [
  "unspecified",
  ...REASON_FLAGS.slice(0, 6),
  undefined,
  "removeFromCRL",
  ...REASON_FLAGS.slice(6),
];

export function reasonName(code: number): string {
  return REASON_CODES[code] ?? `reason ${code}`;
}
