import { type Downloader, orReason, type Resource, wrongContent } from "../net/download/mod.ts";
import type { Certificate } from "../x509/certificate.ts";
import { readContainer } from "../x509/files/mod.ts";
import type { Candidate } from "./path.ts";

const MAX_CERTIFICATES = 50;

const ISSUERS: Resource<Certificate[]> = {
  maxBytes: 2 ** 20,
  ldapAttribute: "cACertificate",
  async parse(bytes) {
    const { certificates } = await readContainer(bytes, { name: "the download", downloaded: true });
    if (certificates.length === 0) throw wrongContent(bytes, "a certificate");
    return certificates.slice(0, MAX_CERTIFICATES);
  },
};

/** The certificates at an issuer URL, or why there are none. */
export async function downloadIssuers(
  downloader: Downloader,
  url: string,
): Promise<Candidate[] | string> {
  const found = await orReason(downloader.file(url, ISSUERS));
  if (typeof found === "string") return found;
  const place = found.cachedBecause ? `${url}, by an earlier run` : url;
  return found.value.map((certificate) => ({ certificate, source: "downloaded", url: place }));
}
