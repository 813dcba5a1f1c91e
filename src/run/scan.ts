import { scanFindings } from "../diagnose/scan.ts";
import { scan } from "../tls/scan/mod.ts";
import type { Connector, Endpoint } from "./connector.ts";
import type { Criteria } from "./criteria.ts";
import type { Job, Outcome } from "./job.ts";

export const SCAN: Job = { sockets: 8, perAddress: 1, work: scanEndpoint };

async function scanEndpoint(
  endpoint: Endpoint,
  _criteria: Criteria,
  connector: Connector,
): Promise<Outcome> {
  const line = connector.lineTo(endpoint);
  const found = await scan(line.open, line.hello);
  if (endpoint.target.inRange && line.nobodyThere) return undefined;
  return { findings: scanFindings(found), protocols: found.protocols, features: found.features };
}
