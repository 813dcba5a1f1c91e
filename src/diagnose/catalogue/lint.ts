import { LINT_RULES } from "../../trust/lint/mod.ts";
import type { Catalogue, CatalogueEntry } from "./entry.ts";

/** Made from the table of rules, so that a new rule needs no entry here. */
export const LINT_FINDINGS: Catalogue = Object.fromEntries(
  LINT_RULES.map(([code, { source, demands, only }]): [string, CatalogueEntry] => [code, {
    severity: "info",
    title: `Issued against ${source}`,
    meaning: `${demands} ${
      only === "webpki"
        ? "Checked only, and critical, under --profile webpki."
        : `Critical under --profile ${only ?? "rfc5280 or webpki"}.`
    }`,
    breaks:
      "Strict clients, such as `openssl verify -x509_strict` and Python 3.13, enforce some of these rules.",
    fix: "Mend the CA's template, and issue the certificate again.",
  }]),
);
