import { Deadline } from "./deadline.ts";
import type { Trace } from "./dialogue.ts";
import type { Proxy } from "./proxy/url.ts";
import { firstToConnect } from "./race.ts";
import { Socket } from "./socket.ts";
import { startTls, type StartTlsProtocol } from "./starttls/mod.ts";
import { ConnectError, type Stream } from "./stream.ts";

export interface Destination {
  /** In order of preference. With none, the proxy resolves `host`. */
  readonly addresses: readonly string[];
  readonly port: number;
  readonly host: string;
  /** The service's name where it is not `host`. XMPP asks for it. */
  readonly servername?: string;
}

export interface DialOptions {
  /** Milliseconds from the dial to the last read or write. */
  readonly timeout: number;
  readonly signal?: AbortSignal;
  readonly proxy?: Proxy;
  readonly starttls?: StartTlsProtocol;
  readonly trace?: Trace;
}

export interface Connection extends Stream {
  /** The address that answered, or the name where a proxy resolved it. */
  readonly address: string;
  /** Milliseconds until the connection was ready for TLS. */
  readonly connectMs: number;
}

/**
 * Connects to the first address that answers, through the proxy and the STARTTLS exchange if any.
 * Rejects with a {@link ConnectError}, or with the signal's reason.
 */
export async function dial(destination: Destination, options: DialOptions): Promise<Connection> {
  const { host, port, servername = host } = destination;
  const { timeout, proxy, starttls, trace } = options;
  options.signal?.throwIfAborted();
  if (destination.addresses.length === 0 && !proxy) {
    throw new ConnectError("dns", `${host} has no address`);
  }
  const addresses = destination.addresses.length > 0 ? destination.addresses : [host];
  const started = performance.now();
  const deadline = new Deadline(timeout, options.signal);

  async function attempt(address: string, signal: AbortSignal): Promise<[string, Stream]> {
    trace?.(`* Connecting to ${address} port ${port}${proxy ? ` through ${proxy.name}` : ""}`);
    if (!proxy) return [address, await Socket.connect(address, port, signal)];
    const { tunnel } = await import("./proxy/tunnel.ts");
    return [address, await tunnel(proxy, address, port, signal)];
  }

  try {
    const [address, plain] = await firstToConnect(addresses, attempt, timeout, deadline.signal);
    const stream = starttls ? await startTls(starttls, plain, servername, trace) : plain;
    return {
      address,
      connectMs: performance.now() - started,
      read: () => stream.read(),
      write: (bytes) => stream.write(bytes),
      close(): void {
        deadline.clear();
        stream.close();
      },
    };
  } catch (error) {
    // This closes whatever is open.
    deadline.abort();
    options.signal?.throwIfAborted();
    throw error;
  }
}
