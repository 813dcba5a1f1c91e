import type { Dialogue } from "../dialogue.ts";
import type { Stream } from "../stream.ts";

/** How one protocol goes from plain text to TLS. Its name is its key in the table in mod.ts. */
export interface Dialect {
  /** What messages call the protocol. */
  readonly title: string;
  /** Other names that `--starttls` takes. */
  readonly aliases?: readonly string[];
  readonly port: number;
  /** URL schemes besides the name and aliases, with their ports. */
  readonly schemes?: Readonly<Record<string, number>>;
  /** Returns when the server expects a ClientHello, or throws a `Refusal`. */
  negotiate(dialogue: Dialogue, host: string): Promise<void>;
  /** For a protocol that carries the handshake inside its own packets. */
  wrap?(stream: Stream): Stream;
}
