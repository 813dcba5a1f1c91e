import { failureOf } from "../failure.ts";
import { noteOutcome, noteRefusal } from "../identity.ts";
import { CONTENT } from "../registry/codes.ts";
import type { Session } from "../session.ts";

/**
 * In TLS 1.3 the client speaks last, so no message says that its certificate was accepted. A
 * session ticket shows it (RFC 8446 section 4.6.1), and so does a close_notify in answer to ours.
 */
export async function awaitVerdict(session: Session): Promise<void> {
  const { channel } = session;
  // A greeting proves nothing: a server may send one before it has read the certificate.
  channel.ignored.add(CONTENT.application_data);
  try {
    if (await channel.optional("NewSessionTicket")) {
      return noteOutcome(session, "accepted", "The server answered it with a session ticket.");
    }
  } catch (error) {
    const failure = failureOf(error);
    if (failure.kind === "alert") return noteRefusal(session, failure);
    if (failure.alert === "close_notify") {
      return noteOutcome(session, "accepted", "The server closed in good order, with no error.");
    }
  }
  noteOutcome(session, "unconfirmed", "The server sent neither a session ticket nor an alert.");
}
