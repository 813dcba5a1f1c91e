import type { ResultParts } from "../diagnose/verdict.ts";
import type { Connector, Endpoint } from "./connector.ts";
import type { Criteria } from "./criteria.ts";
import type { Appetite } from "./pacing.ts";

/** What came of one endpoint; nothing for a closed port in a range. */
export type Outcome = Omit<ResultParts, "target" | "id" | "labels"> | undefined;

/** What a command does with each endpoint. */
export interface Job extends Appetite {
  /** Follows the id of each result. */
  readonly idNote?: string;
  work(endpoint: Endpoint, criteria: Criteria, connector: Connector): Promise<Outcome>;
}
