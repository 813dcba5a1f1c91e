import type { Catalogue } from "./entry.ts";

export const IDENTITY_FINDINGS = {} as const satisfies Catalogue;
