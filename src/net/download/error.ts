/**
 * `silent` and `unreachable` are about the server, `server` is its own admission of failure, and
 * `other` is about this one request.
 */
type Cause = "silent" | "unreachable" | "server" | "other";

/** The message goes on from the URL and a colon. */
export class DownloadError extends Error {
  override name = "DownloadError";

  constructor(message: string, readonly kind: Cause = "other") {
    super(message);
  }
}

export function tooLarge(maxBytes: number): DownloadError {
  return new DownloadError(`it is larger than the limit of ${maxBytes / 2 ** 20} MiB`);
}

/** `wanted` is what should have come, such as "a CRL". */
export function wrongContent(bytes: Uint8Array, wanted: string): DownloadError {
  const start = new TextDecoder().decode(bytes.subarray(0, 64));
  if (/^\s*</.test(start)) return new DownloadError(`a web page came in place of ${wanted}`);
  return new DownloadError(`what came (${bytes.length} bytes) is not ${wanted}`);
}

/** What a download gave, or why it failed. */
export function orReason<T>(download: Promise<T>): Promise<T | string> {
  return download.catch((error) => {
    if (error instanceof DownloadError) return error.message;
    throw error;
  });
}
