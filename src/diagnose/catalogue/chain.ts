import type { Catalogue } from "./entry.ts";

export const CHAIN_FINDINGS = {} as const satisfies Catalogue;
