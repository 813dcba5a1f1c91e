/** A connection, ready for the first TLS record. Its deadline runs from the dial. */
export interface Stream {
  /** The next bytes, or `null` once the peer has closed. Rejects with a {@link ConnectError}. */
  read(): Promise<Uint8Array | null>;
  /** Writes all of `bytes`. Rejects with a {@link ConnectError}. */
  write(bytes: Uint8Array): Promise<void>;
  /** Safe to call more than once. */
  close(): void;
}

/** `reset` is a connection that the peer tore down; `failed` is every other fault of the network. */
export type ConnectFailure = "dns" | "refused" | "timeout" | "reset" | "failed" | "starttls";

export class ConnectError extends Error {
  override name = "ConnectError";

  /** `transient` says whether trying again could help. */
  constructor(readonly kind: ConnectFailure, message: string, readonly transient: boolean = false) {
    super(message);
  }
}
