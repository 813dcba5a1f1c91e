// SSL 2 has a hello of its own, and its answer lists every cipher at once (RFC 6101 appendix E).

import type { Stream } from "../../net/stream.ts";
import { failureOf, HandshakeError } from "../failure.ts";
import type { Open } from "../session.ts";
import { ByteQueue } from "../wire/byte_queue.ts";
import { Reader } from "../wire/reader.ts";
import { join } from "../wire/slab.ts";
import { uint } from "../wire/writer.ts";
import type { Reply } from "./prober.ts";

const CLIENT_HELLO = 1;
const SERVER_HELLO = 4;
const VERSION = 2;
const CHALLENGE_BYTES = 16;
/** Set in a record's two-byte length. */
const LENGTH_MARK = 0x8000;

const CIPHERS = new Map([
  [0x010080, "SSL_CK_RC4_128_WITH_MD5"],
  [0x020080, "SSL_CK_RC4_128_EXPORT40_WITH_MD5"],
  [0x030080, "SSL_CK_RC2_128_CBC_WITH_MD5"],
  [0x040080, "SSL_CK_RC2_128_CBC_EXPORT40_WITH_MD5"],
  [0x050080, "SSL_CK_IDEA_128_CBC_WITH_MD5"],
  [0x060040, "SSL_CK_DES_64_CBC_WITH_MD5"],
  [0x0700c0, "SSL_CK_DES_192_EDE3_CBC_WITH_MD5"],
]);

/** The value is the server's ciphers, if it speaks SSL 2. */
export async function probeSsl2(open: Open): Promise<Reply<string[]>> {
  let stream: Stream | undefined;
  try {
    stream = await open();
    await stream.write(clientHello());
    const answer = await readRecord(stream);
    return { value: answer?.number(1, "type") === SERVER_HELLO ? readCiphers(answer) : undefined };
  } catch (error) {
    return { failure: failureOf(error) };
  } finally {
    stream?.close();
  }
}

function clientHello(): Uint8Array {
  const body = join([
    uint(1, CLIENT_HELLO),
    ...[VERSION, 3 * CIPHERS.size, 0, CHALLENGE_BYTES].map((field) => uint(2, field)),
    ...[...CIPHERS.keys()].map((id) => uint(3, id)),
    crypto.getRandomValues(new Uint8Array(CHALLENGE_BYTES)),
  ]);
  return join([uint(2, LENGTH_MARK | body.length), body]);
}

/** Gives `undefined` for any other answer, such as a TLS alert. */
async function readRecord(stream: Stream): Promise<Reader | undefined> {
  const incoming = new ByteQueue();
  const take = async (length: number): Promise<Reader> => {
    while (incoming.length < length) {
      const piece = await stream.read();
      const message = "The server closed the connection.";
      if (!piece) throw new HandshakeError({ kind: "closed", message, transient: true });
      incoming.push(piece);
    }
    return new Reader(incoming.shift(length), "SSL 2 hello");
  };
  const header = (await take(2)).number(2, "the length");
  return header > LENGTH_MARK ? take(header - LENGTH_MARK) : undefined;
}

function readCiphers(hello: Reader): string[] {
  hello.take(4, "the session flag, certificate type and version");
  const certificateBytes = hello.number(2, "the certificate's length");
  const count = Math.floor(hello.number(2, "the ciphers' length") / 3);
  hello.take(2 + certificateBytes, "the certificate");
  const ids = new Set(Array.from({ length: count }, () => hello.number(3, "a cipher")));
  return [...ids].flatMap((id) => CIPHERS.get(id) ?? []);
}
