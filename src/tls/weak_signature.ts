import type { Observation } from "./observation.ts";

const BROKEN_HASHES: Readonly<Record<string, string>> = { md5: "MD5", sha1: "SHA-1" };

/** The hash of the handshake's signature, if RFC 9155 forbids it. Older versions have no other. */
export function weakSignatureHash({ negotiated, proof }: Observation): string | undefined {
  if (negotiated?.protocol !== "TLSv1.2") return undefined;
  return BROKEN_HASHES[proof?.algorithm.hash ?? ""];
}
