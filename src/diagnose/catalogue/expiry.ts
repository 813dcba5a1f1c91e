import type { Catalogue } from "./entry.ts";

export const EXPIRY_FINDINGS = {} as const satisfies Catalogue;
