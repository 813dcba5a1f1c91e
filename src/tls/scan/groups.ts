import type { CipherSuite } from "../registry/cipher_suites.ts";
import { groupName } from "../registry/groups.ts";
import { TLS13 } from "../registry/protocols.ts";
import type { Session } from "../session.ts";
import { type Parameters, readParameters } from "../tls12/server_key_exchange.ts";
import { readKeyShare } from "../tls13/key_exchange.ts";
import { type Accepted, eliminate, fromHello, type Survey } from "./survey.ts";

/** The names of the groups that one version accepts. */
export async function scanGroups(survey: Survey, accepted: Accepted): Promise<string[]> {
  const groups = await (accepted.version === TLS13 ? tls13Groups : curves)(survey, accepted);
  return groups.map(groupName);
}

/** The group shows in the server's hello, or in its request for another key share. */
function tls13Groups(survey: Survey, accepted: Accepted): Promise<number[]> {
  const offer = survey.offer(accepted);
  const steps = fromHello(({ serverHello }) => readKeyShare(serverHello)?.group);
  return eliminate(
    offer.groups,
    async (groups) => (await survey.ask("groups", { ...offer, groups }, steps)).value,
  );
}

async function curves(survey: Survey, { version, suites: all }: Accepted): Promise<number[]> {
  const suites = all.filter((suite) => sendsParameters(suite, "ECDH"));
  if (suites.length === 0) return [];
  const offer = survey.offer({ version, suites });
  const pick = async (groups: readonly number[]): Promise<number | undefined> => {
    const { value } = await survey.ask("groups", { ...offer, groups }, keyExchange);
    return value?.kind === "ECDHE" ? value.group : undefined;
  };
  const found = await eliminate(offer.groups, pick);
  if (suites.some(({ authentication }) => authentication !== "ECDSA")) return found;
  // An ECDSA certificate is served only while its own curve is on offer, so that goes back in.
  const rest = offer.groups.filter((group) => !found.includes(group));
  return [...found, ...await eliminate(rest, (groups) => pick([...groups, ...found.slice(-1)]))];
}

/** The size of the group that the server uses with its best DHE suite. */
export async function scanDhBits(survey: Survey, all: readonly Accepted[]): Promise<number | null> {
  for (const { version, suites } of all) {
    const suite = suites.find((suite) => sendsParameters(suite, "DH"));
    if (!suite) continue;
    const offer = survey.offer({ version, suites: [suite] });
    const { value } = await survey.ask("DH size", offer, async (session) => {
      await keyExchange(session);
      return session.notes.negotiated.dhBits;
    });
    return value ?? null;
  }
  return null;
}

/** Whether the suite's ServerKeyExchange begins with parameters of this kind. */
function sendsParameters({ name }: CipherSuite, kind: "DH" | "ECDH"): boolean {
  return new RegExp(`^TLS_${kind}(E_(RSA|DSS|ECDSA)|_anon)_WITH`).test(name);
}

async function keyExchange(session: Session): Promise<Parameters> {
  const { channel } = session;
  await channel.optional("Certificate");
  await channel.optional("CertificateStatus");
  const parameters = readParameters(session, await channel.expect("ServerKeyExchange"));
  await channel.cancel();
  return parameters;
}
