import { noteOutcome } from "./identity.ts";
import type { Observation } from "./observation.ts";
import type { Offer } from "./offer.ts";
import type { HandshakeOptions } from "./options.ts";
import { TLS13 } from "./registry/protocols.ts";
import { type Open, runSession, type Session } from "./session.ts";
import { continueTls12 } from "./tls12/handshake.ts";
import { continueTls13 } from "./tls13/handshake.ts";

/** One handshake on one connection. */
export function attempt(open: Open, offer: Offer, options: HandshakeOptions): Promise<Observation> {
  return runSession(open, offer, options, continueHandshake);
}

export async function continueHandshake(session: Session): Promise<void> {
  await (session.serverHello.version === TLS13 ? continueTls13 : continueTls12)(session);
  if (session.options.identity && !session.notes.certificateRequest) {
    noteOutcome(session, "not-requested", "The server did not ask for one in the handshake.");
  }
}
