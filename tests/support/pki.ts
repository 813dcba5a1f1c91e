// Certificates for tests. Their dates are days from now, so every day gives the same results.

import { generateKeyPairSync } from "node:crypto";
import { issue } from "../../src/demo/pki.ts";
import { parseCertificate } from "../../src/x509/certificate.ts";

export * from "../../src/demo/pki.ts";

export const HOST = "app.corp.test";

/** `type` is rsa, rsa1024, p256, p384, p521 or ed25519. P-521 cannot sign certificates. */
export function keys(type) {
  if (type === "ed25519") return generateKeyPairSync("ed25519");
  if (type.startsWith("p")) return generateKeyPairSync("ec", { namedCurve: `P-${type.slice(1)}` });
  return generateKeyPairSync("rsa", { modulusLength: Number(type.slice(3) || 2048) });
}

/** What `issue` returns (`der`, `pem`, `keyPem`, `keys`, `serial`), with `sha256` and `parsed`. */
export function certificate(subject, options = {}) {
  const issued = issue(subject, options);
  const parsed = parseCertificate(issued.der);
  return { ...issued, parsed, sha256: parsed.sha256 };
}

/** A CA; a root where there is no issuer. */
export function authority(name, issuer, options = {}) {
  return certificate(name, { issuer, ca: true, valid: [-500, 1500], ...options });
}

/** A server certificate for HOST and 127.0.0.1. */
export function leaf(issuer, options = {}) {
  return certificate(options.subject ?? HOST, { issuer, names: [HOST, "127.0.0.1"], ...options });
}

export function pem(...certificates) {
  return certificates.map((each) => each.pem).join("");
}
