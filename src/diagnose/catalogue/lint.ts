import type { Catalogue } from "./entry.ts";

export const LINT_FINDINGS = {} as const satisfies Catalogue;
