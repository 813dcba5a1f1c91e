import { InputError } from "../../base/errors.ts";

export const SSL3 = 0x0300;
export const TLS10 = 0x0301;
export const TLS12 = 0x0303;
export const TLS13 = 0x0304;

/** Oldest first. */
export const PROTOCOL_NAMES = ["SSLv3", "TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;

export type ProtocolName = typeof PROTOCOL_NAMES[number];

export function versionOf(name: ProtocolName): number {
  return SSL3 + PROTOCOL_NAMES.indexOf(name);
}

export function protocolName(version: number): ProtocolName | undefined {
  return PROTOCOL_NAMES[version - SSL3];
}

/** Takes the spellings of curl, OpenSSL and nginx: `1.2`, `TLSv1.2`, `tls1_2`, `ssl3`. */
export function parseProtocolName(text: string): ProtocolName {
  const spelling = text.trim().toLowerCase();
  if (/^ssl ?v?3(\.0)?$/.test(spelling)) return "SSLv3";
  const tls = /^(?:tls ?)?v?1(?:[._]?([0-3]))?$/.exec(spelling);
  const name = tls && protocolName(TLS10 + Number(tls[1] ?? 0));
  if (name) return name;
  throw new InputError(
    `Cannot use the protocol version "${text}": the versions are ssl3, 1.0, 1.1, 1.2 and 1.3`,
  );
}
