import {
  type Downloader,
  httpFirst,
  orReason,
  type Resource,
  wrongContent,
} from "../net/download/mod.ts";
import { tryDecode } from "../x509/asn1/element.ts";
import type { DistributionPoint } from "../x509/extensions/revocation.ts";
import { readContainer } from "../x509/files/mod.ts";
import { namesOfType } from "../x509/general_name.ts";
import { type Crl, parseCrl } from "./crl.ts";

const MAX_CRL_BYTES = 128 * 2 ** 20;

async function parse(bytes: Uint8Array): Promise<Crl[]> {
  const { crls } = await readContainer(bytes, { name: "the download", downloaded: true });
  const parsed = crls.flatMap((der) => tryDecode(() => parseCrl(der)) ?? []);
  if (parsed.length === 0) throw wrongContent(bytes, "a CRL");
  return parsed;
}

const RESOURCES: Readonly<Record<"complete" | "delta", Resource<Crl[]>>> = {
  complete: { maxBytes: MAX_CRL_BYTES, ldapAttribute: "certificateRevocationList", parse },
  delta: { maxBytes: MAX_CRL_BYTES, ldapAttribute: "deltaRevocationList", parse },
};

/** The CRLs at a URL, or a sentence on why there are none. */
export async function downloadCrls(
  downloader: Downloader,
  url: string,
  kind: keyof typeof RESOURCES,
): Promise<(Crl | string)[]> {
  const found = await orReason(downloader.file(url, RESOURCES[kind]));
  if (typeof found === "string") return [`CRL ${url}: ${found}`];
  const location = found.cachedBecause ? `${url} (cached copy; ${found.cachedBecause})` : url;
  return found.value.map((crl) => ({ ...crl, location }));
}

export function urlsOf({ fullName }: DistributionPoint): string[] {
  return httpFirst(namesOfType(fullName, "uri"));
}
