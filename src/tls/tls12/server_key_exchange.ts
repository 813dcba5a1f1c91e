import { unsigned } from "../../base/bytes.ts";
import { count } from "../../base/text.ts";
import { readScheme } from "../credentials.ts";
import { violation } from "../failure.ts";
import type { Proof } from "../observation.ts";
import { groupName, pointBytes } from "../registry/groups.ts";
import { TLS12 } from "../registry/protocols.ts";
import {
  demandedKey,
  RSA_MD5,
  SIGNATURE_SCHEMES,
  SIGNING_KEYS,
} from "../registry/signature_schemes.ts";
import { noteNegotiated, type Session } from "../session.ts";
import type { Reader } from "../wire/reader.ts";
import { join } from "../wire/slab.ts";

const NAMED_CURVE = 3;
const KNOWN_SCHEMES = [...SIGNATURE_SCHEMES, RSA_MD5];

export type Parameters =
  | { readonly kind: "ECDHE"; readonly group: number; readonly publicKey: Uint8Array }
  | {
    readonly kind: "DHE";
    readonly prime: Uint8Array;
    readonly generator: Uint8Array;
    readonly publicKey: Uint8Array;
  };

/** Notes the group and the server's signature. Static suites have neither, and give `undefined`. */
export async function readServerKeyExchange(session: Session): Promise<Parameters | undefined> {
  const { channel, serverHello: { suite } } = session;
  if (suite.keyExchange === "ECDHE" || suite.keyExchange === "DHE") {
    const message = await channel.expect("ServerKeyExchange");
    const parameters = readParameters(session, message);
    readSignature(session, message);
    return parameters;
  }
  // RFC 2246 section 7.4.3: a short RSA key, where the certificate's is too long to export.
  const message = suite.name.includes("RSA_EXPORT") && await channel.optional("ServerKeyExchange");
  if (!message) return undefined;
  message.vector(2, "rsa_modulus");
  message.vector(2, "rsa_exponent");
  readSignature(session, message);
}

export function readParameters(session: Session, message: Reader): Parameters {
  return session.serverHello.suite.keyExchange.startsWith("EC")
    ? readCurve(session, message)
    : readPrimeField(session, message);
}

/** RFC 8422 section 5.4 */
function readCurve(session: Session, message: Reader): Parameters {
  if (message.number(1, "curve_type") !== NAMED_CURVE) throw violation("its curve has no name");
  const group = message.number(2, "namedcurve");
  if (session.offer.style !== "bare" && !session.offer.groups.includes(group)) {
    throw violation(`it chose ${groupName(group)}, which was not offered`);
  }
  noteNegotiated(session, { group: groupName(group) });
  const publicKey = message.vector(1, "the public point");
  if (publicKey.length !== pointBytes(group)) {
    session.channel.faults.note(
      `its key of ${count(publicKey.length, "byte")} is no point of ${groupName(group)}`,
    );
  }
  return { kind: "ECDHE", group, publicKey };
}

/** RFC 5246 section 7.4.3 */
function readPrimeField(session: Session, message: Reader): Parameters {
  const prime = message.vector(2, "dh_p");
  const dhBits = unsigned(prime).toString(2).length;
  noteNegotiated(session, { group: `DH ${dhBits}`, dhBits });
  const generator = message.vector(2, "dh_g");
  const publicKey = message.vector(2, "dh_Ys");
  // RFC 7919 section 3
  const value = unsigned(publicKey);
  if (value <= 1n || value >= unsigned(prime) - 1n) {
    session.channel.faults.note("its Diffie-Hellman key is not between 1 and p-1");
  }
  return { kind: "DHE", prime, generator, publicKey };
}

function readSignature(session: Session, message: Reader): void {
  const { clientHello, serverHello, notes } = session;
  const signed = join([clientHello.random, serverHello.random, message.consumed]);
  const { name, algorithm, key } = schemeOf(session, message);
  notes.proof = { name, algorithm, key, signed, signature: message.vector(2, "the signature") };
  session.channel.trace?.(`    ${notes.negotiated.group ?? "RSA"}, ${name}`);
  message.end();
}

/** Before TLS 1.2, the suite alone says how the server signs. */
function schemeOf(
  { channel, serverHello }: Session,
  message: Reader,
): Pick<Proof, "name" | "algorithm" | "key"> {
  const { version, suite: { authentication } } = serverHello;
  if (version === TLS12) {
    const keys = SIGNING_KEYS[authentication];
    const scheme = readScheme(message, KNOWN_SCHEMES.filter(({ key }) => keys?.includes(key)));
    if (scheme === RSA_MD5) {
      channel.faults.note(`it signed with ${scheme.name}, which was not offered`);
    }
    return { ...scheme, key: demandedKey(scheme, version) };
  }
  if (authentication === "RSA") {
    return { name: "rsa_pkcs1_md5_sha1", algorithm: { kind: "rsa", hash: "md5-sha1" } };
  }
  const kind = authentication === "DSS" ? "dsa" : "ecdsa";
  return { name: `${kind}_sha1`, algorithm: { kind, hash: "sha1" } };
}
