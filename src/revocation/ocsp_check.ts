// Whether an OCSP response may be believed, and what it says: RFC 6960 3.2 and 4.2.2.

import { tryDecode } from "../x509/asn1/element.ts";
import { accessUrls, type Certificate } from "../x509/certificate.ts";
import { AccessMethod } from "../x509/oid_names.ts";
import { CrlCheck } from "./crl_check.ts";
import type { Inquiry } from "./inquiry.ts";
import { encodeOcspRequest, isAbout, type OcspResponse, parseOcspResponse } from "./ocsp.ts";
import { whyResponseNotAuthentic } from "./ocsp_signer.ts";
import {
  type Evidence,
  type Good,
  isFinal,
  type RevocationStatus,
  type Revoked,
  unknown,
  whyNotCurrent,
} from "./status.ts";

const MAX_RESPONDERS = 4;
const NONCE = "1.3.6.1.5.5.7.48.1.2";

type Origin = Pick<Evidence, "source" | "location">;

/** The answer in a stapled response, or why it holds none. */
export async function readStaple(
  staple: Uint8Array,
  inquiry: Inquiry,
): Promise<Good | Revoked | string> {
  const response = tryDecode(() => parseOcspResponse(staple));
  return response
    ? await judge(response, { source: "staple" }, inquiry)
    : "it is not an OCSP response";
}

export async function askResponders(inquiry: Inquiry): Promise<RevocationStatus> {
  const { certificate, issuer, responders } = inquiry;
  const problems: string[] = [];
  for (const url of accessUrls(certificate, AccessMethod.ocsp).slice(0, MAX_RESPONDERS)) {
    const response = await responders.ask(url, encodeOcspRequest(certificate, issuer.certificate));
    const answer = typeof response === "string"
      ? response
      : await judge(response, { source: "ocsp", location: url }, inquiry);
    if (typeof answer !== "string") return answer;
    problems.push(`OCSP ${url}: ${answer}`);
  }
  return unknown(...problems);
}

async function judge(
  { status, basic }: OcspResponse,
  origin: Origin,
  inquiry: Inquiry,
): Promise<Good | Revoked | string> {
  const { certificate, issuer, at } = inquiry;
  if (!basic) return `the responder answered ${status}`;
  const matching = basic.responses.filter((each) => isAbout(each, certificate, issuer.certificate));
  const single = matching.find((each) => typeof each.status === "object") ?? matching[0];
  if (!single) return "it is about another certificate";
  const forged = await whyResponseNotAuthentic(
    basic,
    issuer,
    at,
    (delegate) => isRevoked(delegate, inquiry),
  );
  if (forged) return forged;

  const evidence = { ...origin, thisUpdate: single.thisUpdate, nextUpdate: single.nextUpdate };
  const stale = whyNotCurrent(single, at, "ocsp");
  if (typeof single.status === "object") {
    return stale && !isFinal(single.status, at)
      ? stale
      : { kind: "revoked", evidence, ...single.status };
  }
  const critical = [...basic.extensions.all, ...single.extensions.all].find((each) =>
    each.critical && each.oid !== NONCE
  );
  if (critical) return `it has the unknown critical extension ${critical.label}`;
  if (single.status === "unknown") return "the responder does not know this certificate";
  return stale ?? { kind: "good", evidence, crls: [] };
}

/** RFC 6960 4.2.2.2.1. A responder cannot vouch for itself, so only its CRLs are asked. */
async function isRevoked(delegate: Certificate, inquiry: Inquiry): Promise<boolean> {
  if (delegate.extensions.find("ocspNoCheck")) return false;
  const crls = new CrlCheck({ ...inquiry, certificate: delegate });
  await crls.readSupplied();
  await crls.readPublished();
  return crls.status.kind === "revoked";
}
