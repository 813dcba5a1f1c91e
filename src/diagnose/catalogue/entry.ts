import type { Severity } from "../result.ts";

/** One finding's page: it feeds reports, `explain` and docs/findings.md. */
export interface CatalogueEntry {
  /** The usual severity; a rule may give another. */
  readonly severity: Severity;
  /** A few words, to head the page and to group sites by. */
  readonly title: string;
  readonly meaning: string;
  /** Which kinds of client fail. */
  readonly breaks: string;
  /** How to mend it; a rule may give a more exact fix. */
  readonly fix: string;
  /** Set where clients accept the certificate even though the finding is critical. */
  readonly leavesValid?: true;
}

export type Catalogue = Readonly<Record<string, CatalogueEntry>>;
