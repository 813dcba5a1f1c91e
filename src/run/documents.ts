// What `inspect` finds beside certificates: requests, CRLs, OCSP responses and keys.

import {
  type Authenticity,
  crlDocument,
  type Examined,
  keyDocument,
  ocspDocuments,
  requestDocument,
} from "../diagnose/documents.ts";
import { type Crl, parseCrl } from "../revocation/crl.ts";
import { type BasicResponse, isIssuedUnder, parseOcspResponse } from "../revocation/ocsp.ts";
import { whyNotDelegate } from "../revocation/ocsp_signer.ts";
import { namesOtherKey } from "../trust/search.ts";
import type { Certificate } from "../x509/certificate.ts";
import type { Container } from "../x509/files/mod.ts";
import type { Name } from "../x509/name.ts";
import { verifySigned } from "../x509/signature.ts";
import type { Source } from "./options.ts";
import type { Run } from "./run.ts";
import { parseEach } from "./sources.ts";

/** Adds to `file.problems` for what cannot be parsed. */
export async function examineDocuments(
  source: Source,
  file: Container,
  run: Run,
): Promise<Examined[]> {
  const { at, profile, summaries, criteria: { store, thresholds, names } } = run;
  const context = { at, profile, summaries, thresholds, names };
  const known = [...file.certificates, ...run.untrusted];
  const named = (
    name: Name,
  ): Certificate[] => [
    ...store.withSubject(name),
    ...known.filter(({ subject }) => subject.equals(name)),
  ];
  const crls = parseEach(file.crls, indexedCrl, source, file.problems);
  const responses = parseEach(file.ocspResponses, parseOcspResponse, source, file.problems);
  const examined = await Promise.all([
    ...file.requests.map(async (request) =>
      requestDocument(request, await verifySigned(request.signed, request.publicKey), context)
    ),
    ...crls.map(async (crl) =>
      crlDocument(crl, await crlAuthenticity(crl, named(crl.issuer)), context)
    ),
    ...responses.map(async (response) =>
      ocspDocuments(
        response,
        response.basic && await ocspAuthenticity(response.basic, [...known, ...store.all()], at),
        context,
      )
    ),
  ]);
  return [
    ...examined.flat(),
    ...file.privateKeys.map((key) =>
      keyDocument("private key", key.locked === undefined ? key.publicKey : undefined)
    ),
    ...file.publicKeys.map((key) => keyDocument("public key", key)),
  ];
}

function indexedCrl(der: Uint8Array): Crl {
  const crl = parseCrl(der);
  crl.entries();
  return crl;
}

async function crlAuthenticity(crl: Crl, namesakes: readonly Certificate[]): Promise<Authenticity> {
  let authenticity: Authenticity;
  for (const signer of namesakes) {
    const verdict = await verifySigned(crl.signed, signer.publicKey);
    if (verdict === "valid") return { signer, verdict };
    if (!namesOtherKey(crl, signer)) authenticity = { signer, verdict };
  }
  return authenticity;
}

async function ocspAuthenticity(
  response: BasicResponse,
  candidates: readonly Certificate[],
  at: Date,
): Promise<Authenticity> {
  const issuer = candidates.find((each) =>
    response.responses.every((single) => isIssuedUnder(single, each))
  );
  if (!issuer) return undefined;
  for (const signer of response.certificates) {
    if (await verifySigned(response.signed, signer.publicKey) !== "valid") continue;
    if (!await whyNotDelegate(signer, { certificate: issuer, key: issuer.publicKey }, at)) {
      return { signer, verdict: "valid" };
    }
  }
  return { signer: issuer, verdict: await verifySigned(response.signed, issuer.publicKey) };
}
