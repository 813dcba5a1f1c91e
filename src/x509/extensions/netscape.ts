// Netscape's extensions, which old appliances and OpenSSL's sample configuration still write.

import { readNamedBits, readText } from "../asn1/values.ts";
import { type ExtensionType, extensionType } from "./type.ts";

const CERTIFICATE_TYPES = [
  "SSL client",
  "SSL server",
  "S/MIME",
  "object signing",
  "reserved",
  "SSL CA",
  "S/MIME CA",
  "object signing CA",
] as const;

export const netscapeCertificateType = extensionType({
  oid: "2.16.840.1.113730.1.1",
  name: "Netscape certificate type",
  decode: (node) => readNamedBits(node, CERTIFICATE_TYPES),
  describe: (types) => [types.join(", ")],
});

function text(arc: number, name: string): ExtensionType<string> {
  const oid = `2.16.840.1.113730.1.${arc}`;
  return { oid, name: `Netscape ${name}`, decode: readText, describe: (value) => [value] };
}

export const netscapeBaseUrl = text(2, "base URL");
export const netscapeRevocationUrl = text(3, "revocation URL");
export const netscapeCaRevocationUrl = text(4, "CA revocation URL");
export const netscapeRenewalUrl = text(7, "renewal URL");
export const netscapeCaPolicyUrl = text(8, "CA policy URL");
export const netscapeServerName = text(12, "server name");
export const netscapeComment = text(13, "comment");
