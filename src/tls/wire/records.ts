import { ConnectError, type Stream } from "../../net/stream.ts";
import { type Failure, failureOf, HandshakeError, violation } from "../failure.ts";
import { TLS10 } from "../registry/protocols.ts";
import { ByteQueue } from "./byte_queue.ts";
import { Faults } from "./faults.ts";
import { beginsRecord, notTls } from "./not_tls.ts";
import { join } from "./slab.ts";
import { recordHeader } from "./writer.ts";

const HEADER_BYTES = 5;
// RFC 5246 section 6.2
const MAX_CONTENT_BYTES = 2 ** 14;
const MAX_ENCRYPTED_BYTES = MAX_CONTENT_BYTES + 2048;

export interface TlsRecord {
  readonly type: number;
  readonly fragment: Uint8Array;
}

/** Encrypts or decrypts each record of one direction, in turn. */
export type Protection = (record: TlsRecord) => TlsRecord;

/** The record layer: whole records, however the network cuts them. */
export class Records {
  /** Written in the header of each record that we send. */
  version: number = TLS10;
  decrypt?: Protection;
  encrypt?: Protection;
  readonly faults = new Faults();
  readonly #incoming = new ByteQueue();
  #outgoing: Uint8Array[] = [];
  #spokeTls = false;

  constructor(private readonly stream: Stream) {}

  /** The next record, if the whole of it has been received. */
  next(): TlsRecord | undefined {
    const incoming = this.#incoming;
    if (incoming.length < HEADER_BYTES) return undefined;
    if (!beginsRecord(incoming.bytes)) {
      throw this.#spokeTls
        ? violation("it sent bytes that are not a TLS record")
        : new HandshakeError(notTls(incoming.bytes));
    }
    this.#spokeTls = true;
    const type = incoming.peek(0, 1);
    const length = incoming.peek(3, 2);
    this.#checkLength(length, this.decrypt ? MAX_ENCRYPTED_BYTES : MAX_CONTENT_BYTES);
    if (incoming.length < HEADER_BYTES + length) return undefined;
    incoming.skip(HEADER_BYTES);
    const sent = { type, fragment: incoming.shift(length) };
    const record = this.decrypt?.(sent) ?? sent;
    this.#checkLength(record.fragment.length, MAX_CONTENT_BYTES);
    return record;
  }

  /** Waits for more bytes. */
  async receive(): Promise<void> {
    let piece;
    try {
      piece = await this.stream.read();
    } catch (error) {
      throw new HandshakeError(this.#interrupted(failureOf(error)));
    }
    if (!piece) throw new HandshakeError(this.#interrupted());
    this.#incoming.push(piece);
  }

  /** Holds the content back until {@link flush}, so that a whole flight is one write. */
  queue(type: number, content: Uint8Array): void {
    for (let start = 0; start < content.length; start += MAX_CONTENT_BYTES) {
      const plain = { type, fragment: content.subarray(start, start + MAX_CONTENT_BYTES) };
      const record = this.encrypt?.(plain) ?? plain;
      const header = recordHeader(record.type, this.version, record.fragment.length);
      this.#outgoing.push(header, record.fragment);
    }
  }

  /** A failed write is left for the next read to find, after the server's last words. */
  async flush(): Promise<void> {
    const flight = join(this.#outgoing);
    this.#outgoing = [];
    try {
      await this.stream.write(flight);
    } catch (error) {
      if (!(error instanceof ConnectError)) throw error;
    }
  }

  #checkLength(length: number, limit: number): void {
    if (length > limit) {
      this.faults.note(`it sent a record of ${length} bytes, where ${limit} is the most`);
    }
  }

  /** Why no more bytes came: `cause`, or else an orderly close. */
  #interrupted(cause?: Failure): Failure {
    const waiting = this.#incoming.bytes;
    if (!this.#spokeTls && !beginsRecord(waiting)) return notTls(waiting);
    const answered = this.#spokeTls || waiting.length > 0;
    if (cause?.kind === "timeout" && !answered) return { ...cause, silent: true };
    if (cause && cause.kind !== "reset") return cause;
    const when = answered ? "in the middle of the handshake" : "without answering the hello";
    const message = `The server ${cause ? "reset" : "closed"} the connection ${when}.`;
    return { kind: "closed", message, transient: true, reset: cause !== undefined };
  }
}
