import { DownloadError, tooLarge } from "./error.ts";
import type { Bounds, Copy, Validators } from "./request.ts";
import { hostOf, parseUrl } from "./url.ts";

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface HttpRequest {
  readonly post?: { readonly type: string; readonly body: Uint8Array<ArrayBuffer> };
  /** Returned as it is where the server says that it has not changed. */
  readonly known?: Copy;
  /** For HTTPS: a client that trusts the user's own roots. */
  secureClient(): Deno.HttpClient;
}

/** The runtime's client honours `HTTP_PROXY` and `NO_PROXY`. */
export async function httpTransfer(
  start: URL,
  request: HttpRequest,
  bounds: Bounds,
): Promise<Copy> {
  let url = start;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await send(url, request, bounds);
    const { status, headers } = response;
    if (status === 200) {
      return { bytes: await readBody(response, bounds.maxBytes), ...validatorsOf(headers) };
    }
    await response.body?.cancel();
    if (status === 304 && request.known) return request.known;
    const location = REDIRECTS.includes(status) && headers.get("location");
    if (!location) {
      const kind = status >= 500 || status === 429 ? "server" : "other";
      throw new DownloadError(
        `the ${status === 407 ? "proxy" : "server"} answered HTTP ${status}`,
        kind,
      );
    }
    url = parseUrl(location, url);
  }
  throw new DownloadError(`it redirects more than ${MAX_REDIRECTS} times`);
}

async function send(url: URL, request: HttpRequest, bounds: Bounds): Promise<Response> {
  const { post, known } = request;
  const secure = url.protocol === "https:";
  if (!secure && url.protocol !== "http:") {
    throw new DownloadError(`skipped, since ${url.protocol} URLs are not followed`);
  }
  await bounds.vet(hostOf(url), Number(url.port || (secure ? 443 : 80)));
  return await fetch(url, {
    method: post ? "POST" : "GET",
    body: post?.body,
    redirect: "manual",
    signal: bounds.signal,
    client: secure ? request.secureClient() : undefined,
    headers: {
      "user-agent": "tlsdoctor",
      // A proxy's copy could hide a revocation that was published early.
      "cache-control": "max-age=0",
      ...post && { "content-type": post.type },
      ...known?.etag && { "if-none-match": known.etag },
      ...known?.lastModified && { "if-modified-since": known.lastModified },
    },
  });
}

/** Counts bytes as they come out of any compression, so that nothing inflates past the limit. */
async function readBody({ body, headers }: Response, maxBytes: number): Promise<Uint8Array> {
  if (Number(headers.get("content-length")) > maxBytes) {
    await body?.cancel();
    throw tooLarge(maxBytes);
  }
  // Chunks are copied and not kept, since even the smallest holds on to a buffer of 64 KiB.
  const buffer = new ArrayBuffer(0, { maxByteLength: maxBytes });
  const bytes = new Uint8Array(buffer);
  try {
    for await (const chunk of body ?? []) {
      const start = bytes.length;
      if (start + chunk.length > maxBytes) throw tooLarge(maxBytes);
      buffer.resize(start + chunk.length);
      bytes.set(chunk, start);
    }
    return bytes.slice();
  } finally {
    buffer.resize(0);
  }
}

function validatorsOf(headers: Headers): Validators {
  const etag = headers.get("etag") ?? undefined;
  const modified = headers.get("last-modified") ?? undefined;
  // A file from this very second could change again under the same date (RFC 9110 8.8.2.2).
  const settled = Date.parse(modified ?? "") < Date.parse(headers.get("date") ?? "");
  return { etag, lastModified: settled ? modified : undefined };
}
