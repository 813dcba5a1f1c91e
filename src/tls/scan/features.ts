import { AEADS } from "../aead.ts";
import { continueHandshake } from "../attempt.ts";
import { USABLE_GROUPS } from "../key_share.ts";
import type { Observation } from "../observation.ts";
import { type Offer, schemeFits } from "../offer.ts";
import { usesCertificate } from "../registry/cipher_suites.ts";
import { TLS13 } from "../registry/protocols.ts";
import { SIGNING_KEYS } from "../registry/signature_schemes.ts";
import { weakSignatureHash } from "../weak_signature.ts";
import { scanDhBits, scanGroups } from "./groups.ts";
import type { LegacyFeatures, ScanFeatures } from "./report.ts";
import { type Accepted, eliminate, fromHello, type Survey } from "./survey.ts";

/** The ALPN names asked for by default, from the IANA registry. */
const APPLICATION_PROTOCOLS = (
  "h2 http/1.1 http/1.0 spdy/3.1 imap pop3 managesieve ftp xmpp-client xmpp-server postgresql " +
  "mqtt dot irc sip/2"
).split(" ");

/** `accepted` has the versions that the server accepts, newest first. */
export async function scanFeatures(
  survey: Survey,
  accepted: readonly Accepted[],
  alpnNames: readonly string[] = APPLICATION_PROTOCOLS,
): Promise<ScanFeatures> {
  const legacy = accepted.find(({ version }) => version < TLS13);
  // TLS 1.3 and the newest version before it: the older ones share that one's settings.
  const generations = accepted.filter((each) => each.version === TLS13 || each === legacy);
  const offers = generations.flatMap((each) => certificateOffer(survey, each) ?? []);
  const [groups, dhBits, alpn, handshakes, legacyFeatures] = await Promise.all([
    Promise.all(generations.map((each) => scanGroups(survey, each))),
    scanDhBits(survey, accepted),
    offers[0] ? scanAlpn(survey, offers[0], alpnNames) : [],
    Promise.all(offers.map((offer) => scanCertificates(survey, offer))).then((all) => all.flat()),
    scanLegacyFeatures(survey, legacy),
  ]);
  return {
    groups: [...new Set(groups.flat())],
    dhBits,
    alpn,
    ...legacyFeatures,
    stapling: handshakes.length > 0 ? handshakes.some(({ staple }) => staple) : null,
    keyTypes: [...new Set(handshakes.flatMap((seen) => keyTypeOf(seen) ?? []))].sort(),
    weakSignatureHash: handshakes.map(weakSignatureHash).find(Boolean) ?? null,
  };
}

/** A hello whose answer we can follow as far as the certificate, if there is one. */
function certificateOffer(survey: Survey, { version, suites: all }: Accepted): Offer | undefined {
  const modern = version === TLS13;
  const suites = all.filter((suite) => modern ? suite.encryption in AEADS : usesCertificate(suite));
  if (suites.length === 0) return undefined;
  const offer = survey.offer({ version, suites });
  return modern ? { ...offer, groups: USABLE_GROUPS } : offer;
}

async function observe(
  survey: Survey,
  subject: string,
  offer: Offer,
): Promise<Observation | undefined> {
  const { value } = await survey.ask(subject, offer, async (session) => {
    await continueHandshake(session);
    return session.notes;
  });
  return value;
}

function scanAlpn(survey: Survey, offer: Offer, names: readonly string[]): Promise<string[]> {
  return eliminate(
    names,
    async (alpn) => (await observe(survey, "ALPN", { ...offer, alpn }))?.negotiated?.alpn,
  );
}

/** One handshake for each kind of key that the server has. */
async function scanCertificates(survey: Survey, offer: Offer): Promise<Observation[]> {
  const offers = offer.maxVersion === TLS13
    ? ["rsa", "ecdsa", "ed25519", "ed448"].map((type) => ({
      ...offer,
      schemes: offer.schemes.filter((scheme) => schemeFits(scheme, type)),
    }))
    : Object.keys(SIGNING_KEYS).map((kind) => ({
      ...offer,
      suites: offer.suites.filter(({ authentication }) => authentication === kind),
    })).filter(({ suites }) => suites.length > 0);
  const seen = await Promise.all(offers.map((each) => observe(survey, "certificates", each)));
  return seen.filter((each) => each !== undefined);
}

/** A static suite has no signature, and names the key in its key exchange. */
function keyTypeOf({ proof, negotiated }: Observation): string | undefined {
  if (proof) return proof.algorithm.kind.replace("-pss", "");
  return { RSA: "rsa", ECDH: "ecdsa" }[negotiated?.cipher.keyExchange ?? ""];
}

async function scanLegacyFeatures(survey: Survey, legacy?: Accepted): Promise<LegacyFeatures> {
  const offer = legacy && { ...survey.offer(legacy), tickets: true, compression: true };
  const reply = offer && await survey.ask("extensions", offer, fromHello((s) => s.serverHello));
  const hello = reply?.value;
  return {
    secureRenegotiation: hello?.extensions.has("renegotiation_info") ?? null,
    extendedMasterSecret: hello?.extensions.has("extended_master_secret") ?? null,
    sessionTickets: hello?.extensions.has("session_ticket") ?? null,
    compression: hello?.compressed ?? null,
  };
}
