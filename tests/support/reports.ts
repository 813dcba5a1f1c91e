// Hand-made reports, for the formats and the monitor.

import { sha256Hex } from "../../src/base/bytes.ts";
import { DAY, rfc3339 } from "../../src/base/time.ts";

export const NOW = "2030-01-01T00:00:00Z";
export const HOSTILE = '=1+1 <script>x</script> "a|b"\\';

/** The time that many days after `NOW`. */
export const day = (days) => rfc3339(new Date(Date.parse(NOW) + days * DAY));

/** `from` and `to` are days after `NOW`. */
export function certificate(label, { issuer = "Issuing CA", from = -200, to = 200, names } = {}) {
  names ??= [label];
  return {
    sha256: sha256Hex(JSON.stringify([label, issuer, from, to, names])),
    subject: `CN=${label}`,
    issuer: `CN=${issuer}`,
    label,
    version: 3,
    serial: "12e3",
    notBefore: day(from),
    notAfter: day(to),
    key: { type: "EC", bits: 256, curve: "P-256", pin: `sha256//${"A".repeat(43)}=` },
    signatureAlgorithm: "ecdsa-with-SHA256",
    names,
    extensions: [],
  };
}

const ROOT = certificate("Root CA", { issuer: "Root CA", from: -2000, to: 5000 });
const ISSUING = certificate("Issuing CA", { issuer: "Root CA", from: -900, to: 900 });

export function problem(code, severity = "critical", message = `Evidence of ${code}`, about) {
  return {
    code,
    severity,
    message,
    fix: "Fix it.",
    breaks: [],
    ...about && { certificate: about.sha256 },
  };
}

function worst(severities) {
  return ["critical", "warning"].find((severity) => severities.includes(severity)) ?? "ok";
}

function pathEntry({ sha256, subject, issuer, label, notBefore, notAfter }, source) {
  return { sha256, subject, issuer, label, notBefore, notAfter, source };
}

export function site(
  host,
  { leaf = certificate(host), ca = ISSUING, findings = [], ...rest } = {},
) {
  const status = worst(findings.map(({ severity }) => severity));
  return {
    target: host,
    id: `${host}:443`,
    labels: {},
    status,
    valid: status !== "critical",
    findings,
    connection: {
      address: "127.0.0.1",
      port: 443,
      servername: host,
      protocol: "TLSv1.3",
      cipher: "TLS_AES_128_GCM_SHA256",
      group: "x25519",
      alpn: null,
      signatureScheme: "ecdsa_secp256r1_sha256",
      stapled: false,
      timings: { connect: 2, handshake: 10.5 },
    },
    chain: [leaf, ca],
    path: [pathEntry(leaf, "sent"), pathEntry(ca, "sent"), pathEntry(ROOT, "trust store")],
    expiresAt: [leaf.notAfter, ca.notAfter].sort()[0],
    revocation: [],
    ...rest,
  };
}

export function down(host, rest) {
  const findings = [problem("connect.refused", "critical", "The connection was refused")];
  return site(host, { findings, connection: null, chain: [], path: [], expiresAt: null, ...rest });
}

/** A site whose own certificate ends in `days`, with the finding that a check would give. */
export function expiring(host, days, rest) {
  const leaf = certificate(host, { to: days });
  const [code, words] = days < 0 ? ["expiry.expired", "expired"] : ["expiry.soon", "expires"];
  const message = `${host} ${words} on ${leaf.notAfter.slice(0, 10)}`;
  const finding = problem(code, days < 7 ? "critical" : "warning", message, leaf);
  return site(host, { leaf, findings: days < 30 ? [finding] : [], ...rest });
}

export function reportOf(results, rest) {
  const having = (status) => results.filter((result) => result.status === status).length;
  const [ok, warning, critical] = ["ok", "warning", "critical"].map(having);
  return {
    schema: 1,
    checkedAt: NOW,
    status: worst(results.map(({ status }) => status)),
    summary: { total: results.length, ok, warning, critical, closed: 0 },
    results,
    ...rest,
  };
}

/** An intranet of any size, with a few kinds of trouble among healthy sites. */
export function fleet(size) {
  const oldCa = certificate("Plant CA 2025", { issuer: "Root CA", from: -1800, to: 12 });
  const kinds = {
    0: (host, rest) => down(host, rest),
    1: (host, rest, index) => expiring(host, -1 - index % 9, rest),
    2: (host, rest) => {
      const findings = [problem("expiry.soon", "warning", "Plant CA 2025 expires soon", oldCa)];
      const leaf = certificate(host, { issuer: oldCa.label });
      return site(host, { leaf, ca: oldCa, findings, ...rest });
    },
  };
  const healthy = (host, rest, index) => expiring(host, 3 + index * 37 % 331, rest);
  return reportOf(Array.from({ length: size }, (_, index) => {
    const labels = { owner: ["web", "plant", "finance"][index % 3] };
    return (kinds[index % 40] ?? healthy)(`app${index}.corp.test`, { labels }, index);
  }));
}

/** Everything that a format must cope with at once. */
export function awkward() {
  const ca = certificate("line\nbreak \x1b[2J \u202eevil", { issuer: "Root CA" });
  const leaf = certificate(HOSTILE, { issuer: ca.label });
  const mismatch = problem("name.mismatch", "critical", `It covers only ${HOSTILE}`, leaf);
  const unreadable = { sha256: sha256Hex("junk"), error: "not DER" };
  const labels = Object.fromEntries([
    ...["status", "target", "Cost Centre", "costCentre", "le", "__name__", "__proto__", "1st"],
    ...["constructor", "Größe", "所有者", "", HOSTILE],
  ].map((name) => [name, HOSTILE]));
  return reportOf([
    site("hostile.test", { leaf, ca, findings: [mismatch, mismatch], labels }),
    site("twice.test"),
    down("twice.test"),
    down("junk.test", { chain: [unreadable], findings: [problem("chain.malformed")] }),
    down("list.crl", {
      id: "list.crl",
      findings: [],
      documents: [{ type: "CRL", fields: { issuer: HOSTILE, entries: 2 }, extensions: [] }],
    }),
    site("scanned.test", {
      protocols: [
        { name: "TLSv1", supported: false, ciphers: [] },
        { name: "TLSv1.3", supported: true, ciphers: ["TLS_AES_128_GCM_SHA256"] },
      ],
      features: {
        secureRenegotiation: null,
        extendedMasterSecret: null,
        sessionTickets: null,
        compression: null,
        groups: ["x25519"],
        dhBits: null,
        alpn: [HOSTILE],
        keyTypes: ["rsa", "ecdsa"],
        stapling: false,
        weakSignatureHash: null,
      },
      certificates: [leaf, ca],
    }),
  ]);
}

/** Three sites: one that stops curl and Java, one that stops Java, and one that stops nobody. */
export function withClients() {
  const clientErrors = { java17: "PKIX path building failed" };
  return reportOf([["curl", "java17"], ["java17"], []].map((breaks, index) => {
    const finding = { ...problem("chain.missing-intermediate"), breaks, clientErrors };
    const clients = ["chrome", "firefox", "curl", "java17"].map((id) => ({
      id,
      accepts: !breaks.includes(id),
      because: breaks.includes(id) ? [finding.code] : [],
    }));
    return site(`app${index}.corp.test`, { clients, findings: breaks.length > 0 ? [finding] : [] });
  }));
}
