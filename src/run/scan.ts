import { rfc3339 } from "../base/time.ts";
import { scanFindings } from "../diagnose/scan.ts";
import { scan } from "../tls/scan/mod.ts";
import { readChain } from "./check.ts";
import type { Connector, Endpoint } from "./connector.ts";
import type { Criteria } from "./criteria.ts";
import type { Job, Outcome } from "./job.ts";

/** Its note keeps a scan's state apart from a check's of the same target. */
export const SCAN: Job = { sockets: 8, perService: 1, idNote: "(scan)", work: scanEndpoint };

/** The chain is shown as it was sent, and not judged. */
async function scanEndpoint(
  endpoint: Endpoint,
  _criteria: Criteria,
  connector: Connector,
): Promise<Outcome> {
  const line = connector.lineTo(endpoint);
  const { seen, connection } = await line.observe(connector.run);
  if (line.isClosedPort) return undefined;
  const found = await scan(line.open, line.hello, seen);
  const { chain, presented } = readChain(seen, connector.run);
  const { protocols, features } = found;
  const expiresAt = presented ? rfc3339(presented.leaf.notAfter) : null;
  return { findings: scanFindings(found), connection, chain, expiresAt, protocols, features };
}
