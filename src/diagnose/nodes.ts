import { listed } from "../base/text.ts";
import { finding } from "./finding.ts";
import type { Finding, Result } from "./result.ts";

const SHORT_FINGERPRINT = 12;

/** The id of the result for one address of a name. */
export function nodeId(id: string, address: string): string {
  return `${id} at ${address}`;
}

/** The id that a node's name has when it gives no address at all. */
export function nameIdOf(id: string): string {
  return id.replace(/ at \S+$/, "");
}

/** Whether the addresses behind one name serve different certificates. */
export function nodeFindings(
  nodes: readonly Partial<Pick<Result, "connection" | "chain">>[],
): Finding[] {
  const served = nodes.flatMap(({ connection, chain: [leaf] = [] }) =>
    connection && leaf ? [{ connection, leaf }] : []
  );
  const groups = [...Map.groupBy(served, ({ leaf }) => leaf.sha256)];
  if (groups.length < 2) return [];
  const evidence = groups.map(([sha256, group]) => {
    const leaf = group[0]?.leaf;
    const end = leaf && "notAfter" in leaf ? `, which ends on ${leaf.notAfter.slice(0, 10)},` : "";
    return `${sha256.slice(0, SHORT_FINGERPRINT)}${end} at ${
      listed(group.map(({ connection }) => connection.address))
    }`;
  });
  return [
    finding(
      "connect.nodes-differ",
      `The nodes serve different certificates: ${evidence.join("; ")}.`,
    ),
  ];
}
