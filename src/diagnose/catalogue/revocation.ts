import type { Catalogue } from "./entry.ts";

export const REVOCATION_FINDINGS = {} as const satisfies Catalogue;
