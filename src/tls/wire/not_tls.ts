import { latin1Text } from "../../base/bytes.ts";
import { printable } from "../../base/text.ts";
import type { Failure } from "../failure.ts";
import { CONTENT } from "../registry/codes.ts";

const QUOTED_CHARACTERS = 80;
const QUOTED_BYTES = 16;

const SERVICES: readonly { pattern: RegExp; name: string; starttls?: string }[] = [
  { pattern: /^(HTTP\/|\s*<(!doctype|html|head))/i, name: "plain HTTP" },
  { pattern: /^SSH-/, name: "SSH" },
  { pattern: /^220[ -].*\b[EL]?[SL]MTP/i, name: "SMTP", starttls: "smtp" },
  { pattern: /^220[ -].*(FTP|FileZilla)/is, name: "FTP", starttls: "ftp" },
  { pattern: /^220[ -]/, name: "SMTP or FTP", starttls: "smtp or ftp" },
  { pattern: /^\* (OK|PREAUTH|BYE)/, name: "IMAP", starttls: "imap" },
  { pattern: /^\+OK/, name: "POP3", starttls: "pop3" },
  { pattern: /<stream:/, name: "XMPP", starttls: "xmpp" },
  { pattern: /^.\0\0\0\n\d+\./s, name: "MySQL", starttls: "mysql" },
  { pattern: /^E(\0\0..S)?FATAL/s, name: "PostgreSQL", starttls: "postgres" },
  { pattern: /^0.*1\.3\.6\.1\.4\.1\.1466\.20036/s, name: "LDAP", starttls: "ldap" },
  { pattern: /^\x80.\0\0.$|^[\x80-\x8f].[^\0]\0.\0/s, name: "SSL 2" },
];

/** Whether these bytes, however few, could begin a TLS record. */
export function beginsRecord(bytes: Uint8Array): boolean {
  const type = bytes[0] ?? CONTENT.handshake;
  const major = bytes[1] ?? 3;
  return type >= CONTENT.change_cipher_spec && type <= CONTENT.application_data && major === 3;
}

/** Says what a server sent in place of TLS. */
export function notTls(reply: Uint8Array): Failure {
  const text = latin1Text(reply.subarray(0, 512));
  const service = SERVICES.find(({ pattern }) => pattern.test(text));
  const line = /^\s*([ -~\t]{4,})/.exec(text)?.[1]?.slice(0, QUOTED_CHARACTERS);
  const sample = line
    ? `"${printable(line)}"`
    : `the bytes ${reply.subarray(0, QUOTED_BYTES).toHex().replace(/..\B/g, "$& ")}`;
  const language = service ? `speaks ${service.name}, not TLS` : "does not speak TLS";
  return {
    kind: "not-tls",
    message: `The server ${language}: it answered with ${sample}.`,
    transient: false,
    ...service && { service: service.name },
    ...service?.starttls && { starttls: service.starttls },
  };
}
