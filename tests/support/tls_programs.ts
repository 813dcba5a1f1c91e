// Real TLS servers, each started with a certificate and its own settings, for `await using`.

import { authority, keys, leaf, pem } from "./pki.ts";
import { launch, run, startNginx, startServer } from "./process.ts";

export const CA = authority("Interop CA");

const sites = new Map();

/** A server certificate with a key of this type. */
export function site(type) {
  if (!sites.has(type)) sites.set(type, leaf(CA, { keys: keys(type) }));
  return sites.get(type);
}

/** Writes the certificate with this type of key, and gives the paths of `cert` and `key`. */
export function writeSite(folder, type) {
  return {
    cert: folder.write(`${type}.pem`, pem(site(type))),
    key: folder.write(`${type}.key`, site(type).keyPem),
  };
}

/** Gives `start` the files of the CA, and of a site for each type of key. */
function launchSites(types, start) {
  return launch(({ folder, port }) => {
    const pairs = types.map((type) => writeSite(folder, type));
    return start({ folder, port, pairs, ca: folder.write("ca.pem", CA.pem) });
  });
}

export function openssl(settings = "", types = ["rsa"]) {
  return launchSites(types, ({ port, pairs: [first, second], ca }) =>
    startServer("openssl", [
      ...["s_server", "-www", "-accept", `127.0.0.1:${port}`, "-CAfile", ca],
      ...["-cert", first.cert, "-key", first.key],
      ...second ? ["-dcert", second.cert, "-dkey", second.key] : [],
      ...settings.split(" ").filter(Boolean),
    ], { port }));
}

export function nginx(settings = "", types = ["rsa"]) {
  return launchSites(types, ({ port, folder, pairs }) => {
    const files = pairs.map(({ cert, key }) =>
      `ssl_certificate ${cert}; ssl_certificate_key ${key};`
    );
    const server = `server { listen 127.0.0.1:${port} ssl http2; ${files.join(" ")} ${settings} }`;
    return startNginx(folder, [server], { port });
  });
}

/** `gnutls-serv` cannot be bound to one address, so the library serves through a small program. */
export function gnutls(priority, { types = ["rsa"], clientCertificate = false } = {}) {
  return launchSites(types, async ({ port, folder, pairs, ca }) => {
    const source = `${import.meta.dirname}/../../testdata/tls/gnutls_server.c`;
    await run("cc", [source, "-o", `${folder.path}/server`, "-lgnutls"]);
    const files = pairs.flatMap(({ cert, key }) => [cert, key]);
    const args = [port, priority, clientCertificate ? ca : "", ...files];
    return startServer(`${folder.path}/server`, args, { port });
  });
}

export function java({ clientCertificate = false } = {}) {
  return launchSites(["rsa"], async ({ port, folder, pairs: [{ cert, key }], ca }) => {
    const store = `${folder.path}/site.p12`;
    const files = ["-in", cert, "-inkey", key, "-out", store];
    await run("openssl", ["pkcs12", "-export", ...files, "-passout", "pass:secret"]);
    const source = `${import.meta.dirname}/../../testdata/tls/Server.java`;
    return startServer("java", [source, port, store, ...clientCertificate ? [ca] : []], { port });
  });
}
