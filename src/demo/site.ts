import type { Issued } from "./pki.ts";

export interface Site extends Disposable {
  readonly port: number;
}

/** A real TLS server on loopback that sends exactly `chain`, and does nothing more. */
export function serveChain(
  chain: readonly [Issued, ...Issued[]],
  hostname: string = "127.0.0.1",
  port: number = 0,
): Site {
  const cert = chain.map(({ pem }) => pem).join("");
  const listener = Deno.listenTls({ hostname, port, cert, key: chain[0].keyPem });
  const serve = async (): Promise<void> => {
    for await (const connection of listener) {
      connection.handshake().catch(() => {}).finally(() => connection.close());
    }
  };
  serve().catch(() => {});
  return { port: listener.addr.port, [Symbol.dispose]: () => listener.close() };
}
