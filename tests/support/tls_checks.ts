import { handshakeFindings } from "../../src/diagnose/handshake.ts";
import { parseCertificate } from "../../src/x509/certificate.ts";
import { verifySignature } from "../../src/x509/signature.ts";

/** Whether the server's signature verifies under the first certificate that it sent. */
export function proofVerdict({ proof, certificates }) {
  return proof && verifySignature(parseCertificate(certificates[0]).publicKey, proof);
}

export async function findingsOf(seen) {
  return handshakeFindings(seen, { proof: await proofVerdict(seen), authorities: [] });
}

export async function codesOf(seen) {
  return (await findingsOf(seen)).map(({ code }) => code);
}
