import { InputError } from "../../base/errors.ts";
import { CIPHER_SUITES, type CipherSuite } from "./cipher_suites.ts";
import { hexCode } from "./codes.ts";

/** Reads suites by IANA or OpenSSL name, or by number, between commas, colons or spaces. */
export function parseCipherList(text: string): number[] {
  const names = text.split(/[\s,:]+/).filter(Boolean);
  if (names.length === 0) throw new InputError("Cannot use the cipher list: it is empty");
  const ids = new Map(
    CIPHER_SUITES.flatMap((suite) => spellings(suite).map((name) => [essence(name), suite.id])),
  );
  const idOf = (name: string): number => {
    const id = /^\w/.test(name) ? ids.get(essence(name)) : undefined;
    if (id !== undefined) return id;
    throw new InputError(
      `Cannot use the cipher suite "${name}": it is not one suite's IANA or OpenSSL name, such ` +
        "as TLS_AES_128_GCM_SHA256 or ECDHE-RSA-AES128-GCM-SHA256",
    );
  };
  return [...new Set(names.map(idOf))];
}

function spellings(suite: CipherSuite): string[] {
  const openssl = opensslName(suite);
  return [
    suite.name,
    hexCode(suite.id),
    openssl,
    openssl.replace("ECDHE_RSA_ARIA", "ECDHE_ARIA"),
  ];
}

/** OpenSSL's name for a suite, but for the differences that {@link essence} drops. */
function opensslName({ name }: CipherSuite): string {
  return name
    .replace(/^TLS_(.+)_EXPORT(\d*)_WITH/, "TLS_EXP$2_$1_WITH")
    .replace(/^TLS_(EXP\d*_)?RSA_WITH/, "TLS_$1")
    .replace(/^TLS_(?=.*WITH|EXP|_)|WITH_/g, "")
    .replace(/(ECDH|DH)_anon/, "A$1")
    .replace("SRP_SHA", "SRP")
    .replace("PSK_DHE", "DHE_PSK")
    .replace("3DES_EDE_CBC", /PSK|SRP/.test(name) ? "3DES_EDE" : "DES_CBC3")
    .replace(/(RC4|DES|RC2_CBC)_?(40|56|128)/, "$1")
    .replace(/(?<=^.+_POLY1305)_SHA256/, name.includes("WITH") ? "" : "$&");
}

/** OpenSSL is irregular in its dashes, in writing CBC, and between DHE and the older EDH. */
function essence(name: string): string {
  return name.toUpperCase().replace(/\bEDH\b/, "DHE").replace(/CBC|[-_]/g, "");
}
