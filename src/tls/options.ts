import type { KeyObject } from "node:crypto";
import type { ProtocolName } from "./registry/protocols.ts";

export type KeyType = "rsa" | "ecdsa";

/** A client certificate: its chain as DER, leaf first, and its private key. */
export interface Identity {
  readonly chain: readonly Uint8Array[];
  readonly key: KeyObject;
}

export interface HandshakeOptions {
  /** Sent as SNI: A-labels, with no trailing dot. */
  readonly servername?: string;
  /** By default HTTP's two, which are dropped if the server turns them down. */
  readonly alpn?: readonly string[];
  readonly minVersion?: ProtocolName;
  readonly maxVersion?: ProtocolName;
  readonly cipherSuites?: readonly number[];
  /** Asks for the certificate with this kind of key. */
  readonly keyType?: KeyType;
  /** Starts with the small, old hello: for a second try at a server that stayed silent. */
  readonly compact?: boolean;
  /** Milliseconds after which no older hello is begun. */
  readonly timeout?: number;
  readonly identity?: Identity;
  readonly trace?: (line: string) => void;
}
