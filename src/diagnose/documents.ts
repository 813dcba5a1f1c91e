// The facts and findings of requests, CRLs, OCSP responses and keys in a file.

import { readableTime, rfc3339 } from "../base/time.ts";
import type { Crl } from "../revocation/crl.ts";
import type { OcspResponse, SingleResponse } from "../revocation/ocsp.ts";
import type { Period } from "../revocation/status.ts";
import type { Profile } from "../trust/path.ts";
import { keyWeakness } from "../trust/validation/signatures.ts";
import { type Certificate, formatSerial, quoted } from "../x509/certificate.ts";
import type { Extensions } from "../x509/extensions/mod.ts";
import { openSshKey } from "../x509/openssh.ts";
import { describeKey, type PublicKey } from "../x509/public_key.ts";
import type { CertificateRequest } from "../x509/request.ts";
import type { Verdict } from "../x509/signature.ts";
import { lifetimeFindings } from "./expiry.ts";
import { finding } from "./finding.ts";
import { nameFindings } from "./identity.ts";
import type { DocumentSummary, Finding, JsonObject } from "./result.ts";
import { crlExpiring } from "./revocation.ts";
import { namesOf, type Summaries } from "./summary.ts";
import type { Thresholds } from "./thresholds.ts";

export interface Examined {
  readonly document: DocumentSummary;
  readonly findings: readonly Finding[];
  readonly expiresAt?: string;
}

/** Absent where the signer's certificate is not at hand. */
export type Authenticity = { readonly signer: Certificate; readonly verdict: Verdict } | undefined;

interface Context {
  readonly at: Date;
  readonly profile: Profile;
  readonly names: readonly string[];
  readonly thresholds: Thresholds;
  readonly summaries: Summaries;
}

export function keyDocument(type: "private key" | "public key", key?: PublicKey): Examined {
  return {
    document: { type, fields: key ? keyFields(key) : { key: "encrypted" }, extensions: [] },
    findings: [],
  };
}

export function requestDocument(
  request: CertificateRequest,
  verdict: Verdict,
  context: Context,
): Examined {
  const { subject, publicKey, signed, extensions } = request;
  const name = `The request for "${subject.label}"`;
  const weakness = keyWeakness(publicKey);
  const fields = {
    subject: subject.format(context.summaries.oidNames),
    names: namesOf(request),
    ...keyFields(publicKey),
    signatureAlgorithm: signed.algorithm.name,
    signature: verdict,
  };
  const findings = [
    ...verdictFindings(`${name} has a signature that`, "its own key", verdict),
    ...weakness ? [finding("key.weak", `${name} ${weakness}.`)] : [],
    ...context.names.flatMap((each) => nameFindings(request, each, context.profile)),
  ];
  return { document: documentOf("certificate request", fields, extensions, context), findings };
}

export function crlDocument(crl: Crl, authenticity: Authenticity, context: Context): Examined {
  const name = `The CRL of "${crl.issuer.label}"`;
  const { warn, critical } = context.thresholds;
  const fields = {
    issuer: crl.issuer.format(context.summaries.oidNames),
    ...periodFields(crl),
    entries: crl.entries().size,
    signatureAlgorithm: crl.signed.algorithm.name,
    signature: signatureField(authenticity),
  };
  const lapse = periodFindings(name, crl, context, "Have the CA issue a new CRL, and publish it.");
  const findings = [
    ...signerFindings(name, authenticity),
    ...lapse.length > 0 || warn || critical ? lapse : crlExpiring(name, crl, context.at),
  ];
  const expiresAt = crl.nextUpdate && rfc3339(crl.nextUpdate);
  return { document: documentOf("CRL", fields, crl.extensions, context), findings, expiresAt };
}

/** One document for each certificate that the response speaks of. */
export function ocspDocuments(
  { status, basic }: OcspResponse,
  authenticity: Authenticity,
  context: Context,
): Examined[] {
  if (!basic?.responses[0]) {
    const findings = [
      finding("revocation.unknown", `The OCSP response holds no answer; its status is ${status}.`),
    ];
    return [{ document: { type: "OCSP response", fields: { status }, extensions: [] }, findings }];
  }
  return basic.responses.map((single) => {
    const { status: answer } = single;
    const serial = formatSerial(single.serial);
    const name = `The OCSP response for serial ${serial}`;
    const fields = {
      serial,
      ...typeof answer === "string"
        ? { status: answer }
        : { status: "revoked", revokedAt: rfc3339(answer.revokedAt), reason: answer.reason },
      responder: basic.responder,
      producedAt: rfc3339(basic.producedAt),
      ...periodFields(single),
      signature: signatureField(authenticity),
    };
    const findings = [
      ...signerFindings(name, authenticity),
      ...answerFindings(name, single),
      ...periodFindings(name, single, context, "Fetch a fresh response from the responder."),
    ];
    const expiresAt = single.nextUpdate && rfc3339(single.nextUpdate);
    return {
      document: documentOf("OCSP response", fields, basic.extensions, context),
      findings,
      expiresAt,
    };
  });
}

function answerFindings(name: string, { status }: SingleResponse): Finding[] {
  if (status === "good") return [];
  if (status === "unknown") {
    return [finding("revocation.unknown", `${name} says that the responder does not know it.`)];
  }
  return [
    finding(
      "revocation.revoked",
      `${name} says that it was revoked on ${readableTime(status.revokedAt)} for ${status.reason}.`,
    ),
  ];
}

/** These are renewed late in their life as a rule, so the certificates' thresholds do not apply. */
function periodFindings(
  name: string,
  { thisUpdate, nextUpdate }: Period,
  { at, thresholds }: Context,
  fix: string,
): Finding[] {
  if (!nextUpdate) return [];
  const { warn = (): number => 0, critical = (): number => 0 } = thresholds;
  return lifetimeFindings(name, { notBefore: thisUpdate, notAfter: nextUpdate }, at, {
    warn,
    critical,
  }, { fix });
}

function signerFindings(name: string, authenticity: Authenticity): Finding[] {
  if (!authenticity) return [];
  return verdictFindings(
    `${name} has a signature that`,
    `the key of ${quoted(authenticity.signer)}`,
    authenticity.verdict,
  );
}

function verdictFindings(lead: string, key: string, verdict: Verdict): Finding[] {
  if (verdict === "valid") return [];
  return verdict === "invalid"
    ? [
      finding("chain.bad-signature", `${lead} does not verify under ${key}.`, {
        fix: "Get a fresh copy from whoever made it.",
      }),
    ]
    : [finding("chain.unsupported-algorithm", `${lead} tlsdoctor cannot verify under ${key}.`)];
}

function signatureField(authenticity: Authenticity): string {
  if (!authenticity) return "not verified; give the issuer with --ca or --untrusted";
  return `${authenticity.verdict} under ${quoted(authenticity.signer)}`;
}

function periodFields({ thisUpdate, nextUpdate }: Period): JsonObject {
  return { thisUpdate: rfc3339(thisUpdate), nextUpdate: nextUpdate ? rfc3339(nextUpdate) : null };
}

function keyFields(key: PublicKey): JsonObject {
  return { key: describeKey(key), pin: key.pin, openssh: openSshKey(key) ?? null };
}

function documentOf(
  type: DocumentSummary["type"],
  fields: JsonObject,
  extensions: Extensions,
  { summaries }: Context,
): DocumentSummary {
  return { type, fields, extensions: extensions.all.map((each) => summaries.extension(each)) };
}
