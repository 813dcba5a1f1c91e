// The servers on which `scan` is compared with other scanners, and how those are run.

import { gnutls, nginx, openssl } from "./tls_programs.ts";

export const SCANNED_SERVERS = {
  "nginx, modern": () =>
    nginx(
      "ssl_ciphers ECDHE+AESGCM:ECDHE+CHACHA20; ssl_prefer_server_ciphers on; " +
        "ssl_ecdh_curve X25519:prime256v1:secp384r1;",
      ["rsa", "p256"],
    ),
  "OpenSSL, everything": () => openssl("-cipher ALL:eNULL:@SECLEVEL=0 -serverpref"),
  "GnuTLS, old": () =>
    gnutls("NORMAL:-VERS-TLS1.3:-VERS-TLS1.1:+3DES-CBC:+ARCFOUR-128:+CAMELLIA-128-CBC"),
};

export const sslscanArguments = (port) => ["--no-heartbleed", "--xml=-", `127.0.0.1:${port}`];

export const nmapArguments = (port) => [
  ...["-n", "-Pn", "-sT", "--script", "+ssl-enum-ciphers", "-p", port, "127.0.0.1"],
];
