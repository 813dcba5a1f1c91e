import { count } from "../../base/text.ts";
import { excess, HandshakeError, violation } from "../failure.ts";
import type { Warning } from "../observation.ts";
import { ALERT, CONTENT, MESSAGE, type MessageName, nameIn } from "../registry/codes.ts";
import { ByteQueue } from "./byte_queue.ts";
import type { Faults } from "./faults.ts";
import { Reader } from "./reader.ts";
import type { Protection, Records, TlsRecord } from "./records.ts";
import { handshakeMessage, uint } from "./writer.ts";

const HEADER_BYTES = 4;
const WARNING = 1;
const MAX_MESSAGE_BYTES = 2 ** 20;
/** Empty records, warning alerts and the like, which bring a handshake no nearer its end. */
const MAX_IDLE_MESSAGES = 32;

/** Handshake messages in both directions, however records cut them, and their transcript. */
export class Channel {
  /** Every message so far, with its header. */
  messages: Uint8Array[] = [];
  /** Records that the protocol allows at this point, and that tell us nothing. */
  readonly ignored = new Set<number>();
  /** Takes over at the server's ChangeCipherSpec, before TLS 1.3. */
  pendingDecrypt?: Protection;
  /** TLS 1.3 has no such message. */
  allowsHelloRequest = true;
  /** The length of each message that was received, without its header. */
  readonly sizes: Partial<Record<MessageName, number>> = {};
  readonly warnings: Warning[] = [];
  readonly #handshake = new ByteQueue();
  readonly #alerts = new ByteQueue();
  #idle = 0;

  constructor(readonly records: Records, readonly trace?: (line: string) => void) {}

  get faults(): Faults {
    return this.records.faults;
  }

  /** The next message, which has to be of this type. */
  async expect(name: MessageName): Promise<Reader> {
    const type = this.#nextType() ?? await this.#awaitNextType();
    if (type === MESSAGE[name]) return this.#take(name);
    throw violation(`it sent ${nameIn(MESSAGE, type)} where ${name} was due`);
  }

  /** The next message if it is of this type; any other stays unread. */
  async optional(name: MessageName): Promise<Reader | undefined> {
    const type = this.#nextType() ?? await this.#awaitNextType();
    return type === MESSAGE[name] ? this.#take(name) : undefined;
  }

  decryptWith(protection: Protection): void {
    // RFC 8446 section 5.1
    if (this.#handshake.length > 0) throw violation("a record runs across a change of keys");
    this.records.decrypt = protection;
  }

  send(name: MessageName, ...body: readonly Uint8Array[]): void {
    const message = handshakeMessage(name, ...body);
    this.trace?.(`>>> ${name}, ${count(message.length, "byte")}`);
    this.messages.push(message);
    this.records.queue(CONTENT.handshake, message);
  }

  sendChangeCipherSpec(): void {
    this.trace?.(">>> ChangeCipherSpec");
    this.records.queue(CONTENT.change_cipher_spec, uint(1, 1));
  }

  sendWarning(name: "close_notify" | "user_canceled"): void {
    this.trace?.(`>>> Alert ${name}`);
    this.records.queue(CONTENT.alert, uint(2, WARNING << 8 | ALERT[name]));
  }

  /** Leaves an unfinished handshake as RFC 5246 section 7.2.2 asks. */
  cancel(): Promise<void> {
    this.sendWarning("user_canceled");
    this.sendWarning("close_notify");
    return this.records.flush();
  }

  async #awaitNextType(): Promise<number> {
    while (true) {
      await this.records.receive();
      const type = this.#nextType();
      if (type !== undefined) return type;
    }
  }

  /** The type of the next message, if the whole of it has been received. */
  #nextType(): number | undefined {
    while (true) {
      if (this.#handshake.length < this.#nextLength()) {
        const record = this.records.next();
        if (!record) return undefined;
        this.#accept(record);
        continue;
      }
      const type = this.#handshake.peek(0, 1);
      if (type !== MESSAGE.HelloRequest) return type;
      this.#skipHelloRequest();
    }
  }

  /** RFC 5246 section 7.4.1.1: ignored during a handshake, and left out of the transcript. */
  #skipHelloRequest(): void {
    const { length } = this.#handshake.shift(this.#nextLength());
    if (!this.allowsHelloRequest) this.faults.note("it sent HelloRequest in TLSv1.3");
    if (length > HEADER_BYTES) this.faults.note("its HelloRequest is not empty");
    this.#passOver("HelloRequest");
  }

  #nextLength(): number {
    if (this.#handshake.length < HEADER_BYTES) return HEADER_BYTES;
    const length = this.#handshake.peek(1, 3);
    if (length <= MAX_MESSAGE_BYTES) return HEADER_BYTES + length;
    throw excess(`the start of a ${length}-byte message; the limit is ${MAX_MESSAGE_BYTES}`);
  }

  #take(name: MessageName): Reader {
    const message = this.#handshake.shift(this.#nextLength());
    this.trace?.(`<<< ${name}, ${count(message.length, "byte")}`);
    this.messages.push(message);
    this.sizes[name] = message.length - HEADER_BYTES;
    return new Reader(message.subarray(HEADER_BYTES), name);
  }

  #accept({ type, fragment }: TlsRecord): void {
    if (fragment.length === 0) return this.#passOver("Empty record");
    if (type === CONTENT.handshake) return this.#handshake.push(fragment);
    if (type === CONTENT.alert) return this.#acceptAlerts(fragment);
    const name = nameIn(CONTENT, type);
    if (type === CONTENT.change_cipher_spec && this.pendingDecrypt) {
      this.decryptWith(this.pendingDecrypt);
      this.pendingDecrypt = undefined;
    } else if (!this.ignored.has(type)) {
      throw violation(`it sent a record of type ${name} out of turn`);
    }
    this.#passOver(type === CONTENT.change_cipher_spec ? "ChangeCipherSpec" : "Application data");
  }

  #acceptAlerts(fragment: Uint8Array): void {
    this.#alerts.push(fragment);
    while (this.#alerts.length >= 2) {
      const [level, code = 0] = this.#alerts.shift(2);
      const alert = nameIn(ALERT, code);
      this.#passOver(`Alert ${alert}`);
      if (level !== WARNING || code === ALERT.close_notify) throw ended(alert);
      // What comes after the server's flight is about our leaving.
      const isOver = "ServerHelloDone" in this.sizes || "Finished" in this.sizes;
      if (!isOver) this.warnings.push({ alert, late: "ServerHello" in this.sizes });
    }
  }

  #passOver(what: string): void {
    this.trace?.(`<<< ${what}`);
    if (++this.#idle <= MAX_IDLE_MESSAGES) return;
    throw excess(`more than ${MAX_IDLE_MESSAGES} warnings or records with nothing in them`);
  }
}

function ended(alert: string): HandshakeError {
  return new HandshakeError({
    kind: alert === "close_notify" ? "closed" : "alert",
    message: `The server ended the handshake with the alert ${alert}.`,
    transient: alert === "close_notify" || alert === "internal_error",
    alert,
  });
}
