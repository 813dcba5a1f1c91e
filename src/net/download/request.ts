/** What each transfer is held to. */
export interface Bounds {
  readonly maxBytes: number;
  readonly signal: AbortSignal;
  /** Rejects for a host that must not be contacted. */
  vet(host: string, port: number): Promise<void>;
}

/** What lets a server say that a copy is still good (RFC 9110 13.1). */
export interface Validators {
  readonly etag?: string;
  readonly lastModified?: string;
}

export interface Copy extends Validators {
  readonly bytes: Uint8Array;
}
