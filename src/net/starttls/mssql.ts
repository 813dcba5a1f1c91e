import { bigEndian, concatBytes } from "../../base/bytes.ts";
import { type Dialogue, Refusal } from "../dialogue.ts";
import type { Stream } from "../stream.ts";
import type { Dialect } from "./dialect.ts";

const PACKET = { response: 0x04, prelogin: 0x12 } as const;
const END_OF_MESSAGE = 1;
const HEADER_LENGTH = 8;
/** No packet is longer than 4,096 bytes until the login has agreed on a size. */
const MAX_PAYLOAD = 4096 - HEADER_LENGTH;

const OPTION = { encryption: 1, terminator: 0xff, length: 5 } as const;
const ENCRYPT_NOT_SUP = 2;

const PRELOGIN = Uint8Array.fromHex([
  "00" + "0015" + "0006", // VERSION, with its offset and length
  "01" + "001b" + "0001", // ENCRYPTION
  "02" + "001c" + "0001", // INSTOPT
  "03" + "001d" + "0004", // THREADID
  "ff",
  "0b0000000000", // version 11.0
  "01", // ENCRYPT_ON
  "00", // the default instance
  "00000000",
].join(""));

/** MS-TDS sections 2.2.3 and 2.2.6.5. TDS 8 ("strict") starts with TLS, and needs no dialect. */
export const mssql: Dialect = {
  title: "SQL Server",
  aliases: ["tds", "sqlserver"],
  port: 1433,
  async negotiate(dialogue) {
    await dialogue.send(toPackets(PRELOGIN));
    const encryption = findEncryption(await readResponse(dialogue));
    if (encryption === undefined) throw dialogue.unexpected();
    if (encryption === ENCRYPT_NOT_SUP) {
      throw new Refusal("answered ENCRYPT_NOT_SUP: it does not offer TLS");
    }
  },
  wrap: (stream) => new PreloginStream(stream),
};

function toPackets(message: Uint8Array): Uint8Array {
  const parts = [];
  for (let offset = 0, id = 1; offset < message.length; offset += MAX_PAYLOAD, id++) {
    const payload = message.subarray(offset, offset + MAX_PAYLOAD);
    const status = offset + MAX_PAYLOAD < message.length ? 0 : END_OF_MESSAGE;
    const length = HEADER_LENGTH + payload.length;
    parts.push(Uint8Array.of(PACKET.prelogin, status, length >> 8, length, 0, 0, id, 0), payload);
  }
  return concatBytes(parts);
}

async function readResponse(dialogue: Dialogue): Promise<Uint8Array> {
  const payloads = [];
  for (let status = 0; !(status & END_OF_MESSAGE);) {
    await dialogue.expect(PACKET.response);
    status = await dialogue.integer(1);
    const length = await dialogue.integer(2);
    const _spidIdAndWindow = await dialogue.bytes(4);
    payloads.push(await dialogue.bytes(length - HEADER_LENGTH));
  }
  return concatBytes(payloads);
}

function findEncryption(response: Uint8Array): number | undefined {
  for (
    let at = 0;
    at < response.length && response[at] !== OPTION.terminator;
    at += OPTION.length
  ) {
    if (response[at] === OPTION.encryption) return response[uint16(response, at + 1)];
  }
}

function uint16(bytes: Uint8Array, at: number): number {
  return bigEndian(bytes.subarray(at, at + 2));
}

/** Carries the TLS handshake inside PRELOGIN packets. */
class PreloginStream implements Stream {
  readonly #stream: Stream;
  #buffer: Uint8Array = new Uint8Array();

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  async read(): Promise<Uint8Array | null> {
    while (true) {
      const payload = this.#takePayload();
      if (payload?.length) return payload;
      if (payload) continue;
      const bytes = await this.#stream.read();
      if (!bytes) return null;
      this.#buffer = concatBytes([this.#buffer, bytes]);
    }
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#stream.write(toPackets(bytes));
  }

  close(): void {
    this.#stream.close();
  }

  #takePayload(): Uint8Array | undefined {
    const buffer = this.#buffer;
    if (buffer.length === 0) return undefined;
    // An alert may come with no packet around it. The TLS layer can say what such bytes are.
    const isPacket = buffer[0] === PACKET.prelogin || buffer[0] === PACKET.response;
    const end = isPacket ? Math.max(uint16(buffer, 2), HEADER_LENGTH) : buffer.length;
    if (buffer.length < end) return undefined;
    this.#buffer = buffer.subarray(end);
    return buffer.subarray(isPacket ? HEADER_LENGTH : 0, end);
  }
}
