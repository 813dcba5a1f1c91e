import { CHAIN_FINDINGS } from "./chain.ts";
import { CONNECTION_FINDINGS } from "./connection.ts";
import type { CatalogueEntry } from "./entry.ts";
import { EXPIRY_FINDINGS } from "./expiry.ts";
import { IDENTITY_FINDINGS } from "./identity.ts";
import { INPUT_FINDINGS } from "./input.ts";
import { LINT_FINDINGS } from "./lint.ts";
import { REVOCATION_FINDINGS } from "./revocation.ts";

export type FindingCode =
  | keyof typeof CONNECTION_FINDINGS
  | keyof typeof CHAIN_FINDINGS
  | keyof typeof IDENTITY_FINDINGS
  | keyof typeof EXPIRY_FINDINGS
  | keyof typeof REVOCATION_FINDINGS
  | keyof typeof INPUT_FINDINGS
  | keyof typeof LINT_FINDINGS;

export const CATALOGUE: Readonly<Record<FindingCode, CatalogueEntry>> = {
  ...CONNECTION_FINDINGS,
  ...CHAIN_FINDINGS,
  ...IDENTITY_FINDINGS,
  ...EXPIRY_FINDINGS,
  ...REVOCATION_FINDINGS,
  ...INPUT_FINDINGS,
  ...LINT_FINDINGS,
};
