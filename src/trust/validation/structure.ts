// What makes a single certificate unusable, wherever it stands.

import { equalBytes } from "../../base/bytes.ts";
import { Tag } from "../../x509/asn1/element.ts";
import type { Certificate } from "../../x509/certificate.ts";
import type { Extension, ExtensionKind } from "../../x509/extensions/mod.ts";
import type { Chain, Fault } from "../path.ts";
import { fault } from "./fault.ts";

/** Those that validation acts on. To decode an extension for display is not to process it. */
const PROCESSED: ReadonlySet<ExtensionKind | undefined> = new Set<ExtensionKind>([
  "basicConstraints",
  "keyUsage",
  "extendedKeyUsage",
  "subjectAltName",
  "nameConstraints",
  "certificatePolicies",
  "policyMappings",
  "policyConstraints",
  "inhibitAnyPolicy",
  "crlDistributionPoints",
  "netscapeCertificateType",
  "ocspNoCheck",
]);

/** Whether clients refuse a certificate where this extension is malformed or repeated. */
export function isEssential({ kind, critical }: Extension): boolean {
  if (critical || kind === "subjectKeyIdentifier" || kind === "authorityKeyIdentifier") return true;
  // Unreadable policies assert nothing, which the policy step deals with.
  return PROCESSED.has(kind) && kind !== "certificatePolicies" && kind !== "ocspNoCheck";
}

// The same intermediates and roots stand on every path.
const known = new WeakMap<Certificate, readonly Fault[]>();

export function structureFaults({ links }: Chain): Fault[] {
  return links.flatMap(({ certificate }) => known.getOrInsertComputed(certificate, faultsOf));
}

export function faultsOf(certificate: Certificate): Fault[] {
  const unknown = certificate.extensions.all.filter(({ critical, kind }) =>
    critical && !PROCESSED.has(kind)
  )
    .map(({ label }) => `marks the extension ${label} as critical, and clients do not process it`);
  return [
    ...defects(certificate).map((defect) => fault("chain.malformed", certificate, defect)),
    ...unknown.map((each) => fault("chain.unknown-critical-extension", certificate, each)),
  ];
}

function defects({ signed, encoded, version, extensions, issuer }: Certificate): string[] {
  const found: string[] = [];
  if (!equalBytes(signed.algorithm.der, encoded.algorithm.der)) {
    found.push("states one signature algorithm inside its signed part and another outside");
  }
  if (version > 3) found.push(`is of version ${version}, which does not exist`);
  if (issuer.empty) found.push("has an empty issuer name");
  for (const { tag, content } of [encoded.notBefore, encoded.notAfter]) {
    if (content.length !== (tag === Tag.utcTime ? 13 : 15) || content.at(-1) !== 0x5a) {
      found.push("has a validity time that is not in UTC and whole seconds");
    }
  }
  for (const { label, error } of extensions.all.filter(isEssential)) {
    if (error) found.push(`has a malformed ${label} extension: ${error}`);
  }
  for (const { label } of extensions.repeats.filter(isEssential)) {
    found.push(`has the extension ${label} more than once`);
  }
  return [...new Set(found)];
}
