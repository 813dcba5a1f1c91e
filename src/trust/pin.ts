import { InputError } from "../base/errors.ts";
import type { Certificate } from "../x509/certificate.ts";

/** Reads curl's `sha256//BASE64` key pins, also joined by `;`, or a certificate's SHA-256. */
export function parsePins(text: string): string[] {
  return text.split(";").map((part) => {
    const key = /^sha256\/\/?([A-Za-z0-9+/]{43})=?$/.exec(part.trim())?.[1];
    if (key) return `sha256//${key}=`;
    const fingerprint = part.replace(/[:\s]/g, "").toLowerCase();
    if (/^[0-9a-f]{64}$/.test(fingerprint)) return fingerprint;
    throw new InputError(
      `Cannot use the pin "${part}": it is neither sha256//BASE64 nor a SHA-256 fingerprint in hex`,
    );
  });
}

export function matchesPin({ sha256, publicKey }: Certificate, pins: readonly string[]): boolean {
  return pins.includes(sha256) || pins.includes(publicKey.pin);
}
