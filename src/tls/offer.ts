// What our hellos offer.

import { AEADS } from "./aead.ts";
import { USABLE_GROUPS } from "./key_share.ts";
import type { HandshakeOptions, KeyType } from "./options.ts";
import {
  CIPHER_SUITES,
  type CipherSuite,
  cipherSuite,
  usesCertificate,
} from "./registry/cipher_suites.ts";
import { CURVES, GROUP } from "./registry/groups.ts";
import { SSL3, TLS10, TLS12, TLS13, versionOf } from "./registry/protocols.ts";
import { SIGNATURE_SCHEMES, type SignatureScheme } from "./registry/signature_schemes.ts";
import { canFinish } from "./tls12/protection.ts";

/** `full` is what a current client sends, `compact` is small, and `bare` has no extensions. */
export type HelloStyle = "full" | "compact" | "bare";

/** All of a hello that is the same for every site. */
export interface Offer {
  readonly style: HelloStyle;
  readonly minVersion: number;
  readonly maxVersion: number;
  readonly suites: readonly CipherSuite[];
  readonly groups: readonly number[];
  readonly schemes: readonly SignatureScheme[];
  readonly alpn: readonly string[];
  /** Asks for session tickets. */
  readonly tickets?: boolean;
  readonly compression?: boolean;
}

const DEFAULT_ALPN = ["h2", "http/1.1"];

const FULL_GROUPS = [...new Set([...USABLE_GROUPS, ...CURVES])];
const COMPACT_GROUPS = [GROUP.x25519, GROUP.secp256r1, GROUP.secp384r1, GROUP.secp521r1];
const COMPACT_SCHEMES = SIGNATURE_SCHEMES.filter(({ name }) => !/448|224|pss_pss|brain/.test(name));

/** Ever older and smaller hellos, to fall back through. */
const LADDER: readonly (readonly [HelloStyle, number])[] = [
  ["full", TLS13],
  ["compact", TLS12],
  ["bare", TLS12],
  ["compact", TLS10],
  ["bare", TLS10],
  ["bare", SSL3],
];

/** The hellos that the options allow, the most modern first. */
export function offersFor(options: HandshakeOptions): Offer[] {
  const ceiling = versionOf(options.maxVersion ?? "TLSv1.3");
  return LADDER
    .map(([style, version]) => offerOf(style, Math.min(version, ceiling), options))
    .filter(({ minVersion, maxVersion, suites }) => minVersion <= maxVersion && suites.length > 0)
    .filter((offer, index, all) =>
      index === all.findIndex((o) => o.style === offer.style && o.maxVersion === offer.maxVersion)
    );
}

export function offerOf(style: HelloStyle, ceiling: number, options: HandshakeOptions): Offer {
  const floor = versionOf(options.minVersion ?? "SSLv3");
  const chosen = options.cipherSuites?.flatMap((id) => cipherSuite(id) ?? []);
  const suites = (chosen ?? defaultSuites(style, options.identity !== undefined))
    .filter(({ since }) => since <= ceiling && (floor < TLS13 || since === TLS13))
    .filter((suite) => suiteFits(suite, options.keyType));
  // A version is offered only with a suite to go with it.
  const maxVersion = suites.some(({ since }) => since === TLS13) ? TLS13 : Math.min(ceiling, TLS12);
  const full = style === "full";
  return {
    style,
    minVersion: Math.max(floor, Math.min(...suites.map(({ since }) => since))),
    maxVersion,
    suites,
    groups: full ? FULL_GROUPS : COMPACT_GROUPS,
    schemes: (full ? SIGNATURE_SCHEMES : COMPACT_SCHEMES)
      .filter((scheme) => maxVersion < TLS13 || schemeFits(scheme, options.keyType)),
    alpn: style === "bare" ? [] : options.alpn ?? (full ? DEFAULT_ALPN : []),
    tickets: options.identity !== undefined,
  };
}

/**
 * Up to TLS 1.2 the chain comes in plain text, so a suite needs no cipher behind it, unless the
 * handshake has to be finished to present a client certificate.
 */
function defaultSuites(style: HelloStyle, finishing: boolean): CipherSuite[] {
  return CIPHER_SUITES.filter((suite) => {
    if (suite.since === TLS13) return suite.encryption in AEADS;
    if (style !== "full") return isWidespread(suite);
    return finishing ? canFinish(suite) : usesCertificate(suite) && !isUnheardOf(suite);
  });
}

/** No server has these alone. Without them the list is under 128, where some appliances choke. */
function isUnheardOf({ name }: CipherSuite): boolean {
  return /^TLS_DH_|(ECDH_|DSS_).*(ARIA|CAMELLIA|SEED|NULL|_DES)|_OLD$|EXPORT1024/.test(name);
}

/** The few dozen suites of which nearly every server, of any age, has one. */
export function isWidespread(suite: CipherSuite): boolean {
  return usesCertificate(suite) &&
    /^(ECDHE|DHE|RSA)$/.test(suite.keyExchange) &&
    /^(AES_\d+_(GCM|CBC)|CHACHA20_POLY1305|3DES_EDE_CBC|RC4_128)$/.test(suite.encryption) &&
    (suite.authentication !== "DSS" || suite.hash === "sha1");
}

/** Up to TLS 1.2, the suite picks the server's key. */
function suiteFits({ authentication }: CipherSuite, keyType?: KeyType): boolean {
  return !keyType || authentication === "any" || authentication === keyType.toUpperCase();
}

/** In TLS 1.3 the signature schemes pick it. The older ones stay, since CAs sign with them. */
export function schemeFits({ modern, algorithm }: SignatureScheme, keyType?: string): boolean {
  return !keyType || !modern || algorithm.kind.startsWith(keyType);
}
