// The main job: one endpoint, from the handshake to its result.

import { sha256Hex } from "../base/bytes.ts";
import { clientCertificateFindings } from "../diagnose/client_certificate.ts";
import { finding } from "../diagnose/finding.ts";
import { handshakeFindings } from "../diagnose/handshake.ts";
import type { ChainEntry, Finding } from "../diagnose/result.ts";
import type { Observation, Proof } from "../tls/mod.ts";
import { DecodeError, tryDecode } from "../x509/asn1/element.ts";
import { type Certificate, parseCertificate } from "../x509/certificate.ts";
import { parseName } from "../x509/name.ts";
import { type Verdict, verifySignature } from "../x509/signature.ts";
import type { Connector, Endpoint } from "./connector.ts";
import { type Criteria, withHost } from "./criteria.ts";
import type { Presented } from "./facts.ts";
import type { Job, Outcome } from "./job.ts";
import { judge } from "./judge.ts";
import type { Run } from "./run.ts";

/** Two sockets, for a name whose addresses are tried side by side. */
export const CHECK: Job = { sockets: 2, perService: 16, work: checkEndpoint };

async function checkEndpoint(
  endpoint: Endpoint,
  criteria: Criteria,
  connector: Connector,
): Promise<Outcome> {
  const { run } = connector;
  const line = connector.lineTo(endpoint);
  const { seen, connection } = await line.observe(run);
  if (line.isClosedPort) return undefined;
  const { presented, chain, unreadable } = readChain(seen, run);
  const judgement = presented && await judge(presented, withHost(criteria, endpoint.name), run);
  const findings = [
    ...await connectionFindings(seen, presented?.leaf, connector),
    ...unreadable,
    ...judgement?.findings ?? [],
  ];
  return { connection, chain, ...judgement, findings };
}

/** What was sent, as certificates to judge and as the entries of a result. */
export function readChain(
  seen: Observation,
  { summaries }: Run,
): { presented?: Presented; chain: ChainEntry[]; unreadable: Finding[] } {
  const all: Certificate[] = [];
  const unreadable: Finding[] = [];
  const chain = seen.certificates.map((der, index): ChainEntry => {
    try {
      const certificate = parseCertificate(der);
      all.push(certificate);
      return summaries.certificate(certificate);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      const entry = { sha256: sha256Hex(der), error: error.message, ...summaries.pem(der) };
      const message = `Certificate ${index} cannot be read: ${error.message}.`;
      unreadable.push(finding("chain.malformed", message, { certificate: entry }));
      return entry;
    }
  });
  const [leaf] = all;
  if (!leaf || leaf.sha256 !== chain[0]?.sha256) return { chain, unreadable };
  const enciphers = seen.negotiated?.cipher.keyExchange === "RSA";
  const keyUse = seen.proof ? "digitalSignature" : enciphers ? "keyEncipherment" : undefined;
  const complete = !seen.failure || seen.proof !== undefined;
  return {
    presented: { leaf, all, handshake: { complete, staple: seen.staple, keyUse } },
    chain,
    unreadable,
  };
}

async function connectionFindings(
  seen: Observation,
  leaf: Certificate | undefined,
  { client, run }: Connector,
): Promise<Finding[]> {
  const proof = seen.proof && leaf && await verifyProof(seen.proof, leaf);
  const authorities = (seen.certificateRequest?.authorities ?? []).flatMap((der) =>
    tryDecode(() => parseName(der)) ?? []
  );
  return [
    ...client ? clientCertificateFindings(client, authorities, run.at) : [],
    ...handshakeFindings(seen, {
      proof,
      authorities: authorities.map((name) => `"${name.format()}"`),
    }),
  ];
}

/** A scheme may name the kind of key or the curve, and then no other will do (RFC 8446 4.2.3). */
async function verifyProof(proof: Proof, { publicKey }: Certificate): Promise<Verdict> {
  const { type = publicKey.type, curve = publicKey.curve } = proof.key ?? {};
  if (type !== publicKey.type || curve !== publicKey.curve) return "invalid";
  return await verifySignature(publicKey, proof);
}
