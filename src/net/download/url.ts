// Which URLs from certificates we follow. Some come from certificates that nobody has vouched for.

import { toAsciiHost } from "../host.ts";
import { DownloadError } from "./error.ts";

/** 169.254.0.0/16, also when mapped into IPv6, and fe80::/10. */
const LINK_LOCAL = /^(169\.254\.|::ffff:a9fe:|fe[89ab][\da-f]:)/;
/** Cloud metadata services that lie outside the link-local ranges. */
const METADATA_ADDRESSES = ["fd00:ec2::254", "100.100.100.200"];

/** Raw spaces are encoded once; escapes and `+` stay as the CA wrote them. */
export function parseUrl(text: string, base?: URL): URL {
  // Certificates hold bytes, and some CAs put UTF-8 there.
  const ascii = text.trim().replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16)}`,
  );
  const url = URL.parse(ascii, base);
  if (!url) throw new DownloadError(base ? "it redirects to a malformed URL" : "it is not a URL");
  return url;
}

export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[(.*)\]$/, "$1");
}

export function isLinkLocal(address: string): boolean {
  const usual = toAsciiHost(address.replace(/%.*/, ""));
  return LINK_LOCAL.test(usual) || METADATA_ADDRESSES.includes(usual);
}

/** Active Directory lists LDAP first, which is slower and seldom open to anonymous readers. */
export function httpFirst(urls: readonly string[]): string[] {
  const rank = (url: string): number => /^https?:/i.test(url) ? 0 : 1;
  return urls.toSorted((a, b) => rank(a) - rank(b));
}
