import { InputError } from "../base/errors.ts";
import { Memo } from "../base/memo.ts";
import { SECOND } from "../base/time.ts";
import { attempt } from "./attempt.ts";
import type { Observation } from "./observation.ts";
import { type Offer, offersFor } from "./offer.ts";
import type { HandshakeOptions } from "./options.ts";
import { protocolName, versionOf } from "./registry/protocols.ts";
import type { Open } from "./session.ts";

const DEFAULT_TIMEOUT = 10 * SECOND;

/** What servers say to a hello that they cannot read. Other alerts are meant, and final. */
const INTOLERANT_ALERTS = new Set([
  "unexpected_message",
  "bad_record_mac",
  "record_overflow",
  "handshake_failure",
  "illegal_parameter",
  "decode_error",
  "protocol_version",
  "internal_error",
  "unsupported_extension",
]);

interface Try {
  readonly offer: Offer;
  readonly seen: Observation;
}

/**
 * Shakes hands to see what a server presents, with ever older hellos if it turns a modern one
 * away. Nothing that a server does makes it throw.
 */
export async function handshake(open: Open, options: HandshakeOptions): Promise<Observation> {
  const deadline = performance.now() + (options.timeout ?? DEFAULT_TIMEOUT);
  const [best, ...older] = ladderFor(options);
  const first = await tryOffer(open, best, options);
  const tries = [first];
  let last = first;
  for (const offer of older) {
    if (!turnedAway(last.seen) || performance.now() > deadline) break;
    tries.push(last = await tryOffer(open, offer, options));
  }

  // A dropped connection may have been chance. Once the server shows life, the better hellos get a
  // second try, so that a modern server is never reported by its oldest protocol.
  const alive = tries.some(({ seen }) => answered(seen));
  for (const { offer } of tries.filter(({ seen }) => alive && dropped(seen))) {
    const again = await tryOffer(open, offer, options);
    if (again.seen.negotiated) return concluded(again, first);
    if (!turnedAway(again.seen)) break;
  }
  if (last.seen.negotiated) return concluded(last, first);
  // What a server means to say tells more than its turning a hello away.
  return answered(last.seen) && !turnedAway(last.seen) ? last.seen : first.seen;
}

async function tryOffer(open: Open, offer: Offer, options: HandshakeOptions): Promise<Try> {
  const seen = await attempt(open, offer, options);
  // Our default is a guess at HTTP, and a client of another protocol would not make it.
  const guessedWrong = seen.failure?.alert === "no_application_protocol" && !options.alpn;
  if (!guessedWrong) return { offer, seen };
  return { offer, seen: await attempt(open, { ...offer, alpn: [] }, options) };
}

function answered(seen: Observation): boolean {
  const spoke = ["alert", "not-tls", "violation", "mismatch"].includes(seen.failure?.kind ?? "");
  return seen.negotiated !== undefined || spoke && !dropped(seen);
}

function turnedAway({ negotiated, failure }: Observation): boolean {
  return !negotiated && (failure?.kind === "closed" || INTOLERANT_ALERTS.has(failure?.alert ?? ""));
}

function dropped(seen: Observation): boolean {
  return turnedAway(seen) && seen.failure?.transient === true;
}

/** Adds the fallback, if the hello that was answered is not the modern one. */
function concluded({ offer, seen }: Try, first: Try): Observation {
  const protocol = protocolName(offer.maxVersion);
  if (offer.style === "full" || !protocol) return seen;
  const modern = first.offer.style === "full" ? first.seen.failure : undefined;
  const reason = modern?.message ?? "No answer came in time.";
  return { ...seen, fallback: { protocol, extensions: offer.style !== "bare", reason } };
}

type Ladder = readonly [Offer, ...Offer[]];

/** Kept from site to site, and with each offer its encoded form. */
const ladders = new Memo<Ladder>(64);

function ladderFor(options: HandshakeOptions): Ladder {
  const { alpn, minVersion, maxVersion, cipherSuites, keyType, compact, identity } = options;
  const key = [alpn, minVersion, maxVersion, cipherSuites, keyType, compact, !identity];
  return ladders.get(JSON.stringify(key), () => {
    if (minVersion && maxVersion && versionOf(minVersion) > versionOf(maxVersion)) {
      throw new InputError(
        `Cannot make a hello: the minimum version, ${minVersion}, is above the maximum, ${maxVersion}`,
      );
    }
    const offers = offersFor(options);
    const [first, ...rest] = compact ? [...offers.slice(1), ...offers.slice(0, 1)] : offers;
    if (first) return [first, ...rest];
    throw new InputError(
      "Cannot make a hello: no cipher suite fits the versions, ciphers and key type asked for",
    );
  });
}
