import type { Catalogue } from "./entry.ts";

export const CONNECTION_FINDINGS = {} as const satisfies Catalogue;
