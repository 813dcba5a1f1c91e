// `openssl ca` over one of our test CAs, with a database that the test writes.

import { formatSerial } from "../../src/x509/certificate.ts";
import { run } from "./process.ts";

const row = (state, revocation, serial) =>
  `${state}\t491231235959Z\t${revocation}\t${
    formatSerial(serial).toUpperCase()
  }\tunknown\t/CN=${serial}\n`;

export const validRow = (serial) => row("V", "", serial);
export const revokedRow = (serial, reason = "keyCompromise") =>
  row("R", `240101000000Z,${reason}`, serial);

export function opensslCa(folder, ca, rows) {
  const files = {
    index: folder.write("index.txt", rows.join("")),
    certificate: folder.write("issuer.pem", ca.pem),
    key: folder.write("issuer.key", ca.keyPem),
  };
  const number = folder.write("crlnumber", "01\n");
  let made = 0;
  const command = (args, extensions = "") => {
    const config = folder.write(
      "ca.cnf",
      `[ca]\ndefault_ca = corp\n[corp]\ndatabase = ${files.index}\ncertificate = ${files.certificate}
       private_key = ${files.key}\ncrlnumber = ${number}\ndefault_md = sha256\ndefault_crl_days = 7
       crl_extensions = extensions\n[extensions]\nauthorityKeyIdentifier = keyid\n${extensions}\n`,
    );
    return run("openssl", ["ca", "-config", config, ...args]);
  };
  return {
    ...files,
    revoke: (leaf, reason) =>
      command(["-revoke", folder.write("revoked.pem", leaf.pem), "-crl_reason", reason]),
    /** Issues the next CRL, as PEM, and gives its path. */
    async crl(extensions) {
      const path = `${folder.path}/${++made}.crl`;
      await command(["-gencrl", "-out", path], extensions);
      return path;
    },
  };
}
