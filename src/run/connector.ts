// How a run reaches its targets: names, proxy, hello and retries.

import { setTimeout as sleep } from "node:timers/promises";
import type { ClientCertificate } from "../diagnose/client_certificate.ts";
import { type Connection, dial } from "../net/dial.ts";
import { isAddress, toAsciiHost } from "../net/host.ts";
import { parseProxy, type Proxy } from "../net/proxy/url.ts";
import { parseResolveOption, Resolver } from "../net/resolve.ts";
import { NoListenerError } from "../net/socket.ts";
import { ConnectError } from "../net/stream.ts";
import type { Target } from "../targets/mod.ts";
import {
  handshake,
  type HandshakeOptions,
  type Observation,
  parseCipherList,
  parseProtocolName,
} from "../tls/mod.ts";
import type { CheckOptions } from "./options.ts";
import type { Run } from "./run.ts";
import { certificatesIn, containerOf, privateKeyIn } from "./sources.ts";

const RETRY_PAUSE = 100;
const HTTP_SCHEMES = [undefined, "https", "http", "wss"];

/** One target at the addresses to try. */
export interface Endpoint {
  readonly target: Target;
  readonly id: string;
  /** The name to send and to verify, or the address where there is none. */
  readonly name: string;
  /** None where the proxy resolves the name. */
  readonly addresses: readonly string[];
}

/** The connections to one endpoint. */
export class Line {
  /** The last one that opened. */
  connection?: Connection;
  /** Whether the last dial found nothing that listens. */
  nobodyThere = false;
  openedAt = 0;

  constructor(readonly hello: HandshakeOptions, readonly connect: () => Promise<Connection>) {}

  readonly open = async (): Promise<Connection> => {
    try {
      this.connection = await this.connect();
      this.openedAt = performance.now();
      return this.connection;
    } catch (error) {
      this.nobodyThere = !this.connection && error instanceof NoListenerError;
      throw error;
    }
  };
}

export class Connector implements Disposable {
  readonly #resolver: Resolver;
  readonly #proxy?: Proxy;
  readonly #hello: HandshakeOptions;
  readonly #servername?: string;

  private constructor(
    readonly options: CheckOptions,
    readonly run: Run,
    readonly client?: ClientCertificate & Pick<HandshakeOptions, "identity">,
  ) {
    const { resolve = [], family, proxy, alpn, tlsMin, tlsMax, ciphers, keyType, servername } =
      options;
    const { timeout } = run;
    this.#resolver = new Resolver({ overrides: resolve.map(parseResolveOption), family, timeout });
    this.#proxy = proxy === undefined ? undefined : parseProxy(proxy);
    this.#servername = servername === undefined ? undefined : toAsciiHost(servername);
    this.#hello = {
      alpn,
      keyType,
      timeout,
      identity: client?.identity,
      minVersion: tlsMin === undefined ? undefined : parseProtocolName(tlsMin),
      maxVersion: tlsMax === undefined ? undefined : parseProtocolName(tlsMax),
      cipherSuites: ciphers && parseCipherList(ciphers.join()),
    };
  }

  /** Throws an `InputError` for an option that cannot be used. */
  static async open(options: CheckOptions, run: Run): Promise<Connector> {
    const { cert, key } = options;
    if (cert === undefined) return new Connector(options, run);
    const file = await containerOf(cert, options);
    const chain = certificatesIn(cert, file, options);
    const secret = privateKeyIn(
      key ?? cert,
      key === undefined ? file : await containerOf(key, options),
    );
    const keyMatches = secret.matches(chain[0].publicKey);
    const identity = keyMatches
      ? { chain: chain.map(({ der }) => der), key: secret.keyObject() }
      : undefined;
    return new Connector(options, run, { chain, keyMatches, identity });
  }

  /** The endpoint before its name is resolved. Throws an `InputError` for a row's bad server name. */
  endpointOf(target: Target): Endpoint {
    const { servername } = target.settings;
    const name = servername === undefined
      ? this.#servername ?? target.host
      : toAsciiHost(servername);
    const { keyType, sni } = this.options;
    const id = [
      target.id,
      ...name === target.host ? [] : ["for", name],
      ...sni === false ? ["without SNI"] : [],
      ...keyType ? ["with", keyType] : [],
    ].join(" ");
    return { target, id, name: name.replace(/\.$/, ""), addresses: [] };
  }

  /** Rejects with a `ConnectError`. `all` looks the name up even where the proxy would. */
  addresses({ host, port }: Target, all: boolean): Promise<readonly string[]> {
    const leftToProxy = this.#proxy?.resolvesNames && !all && !isAddress(host) &&
      !this.#resolver.overridden(host, port);
    if (leftToProxy) return Promise.resolve([]);
    return this.#retrying(() => this.#resolver.addresses(host, port, this.run.signal));
  }

  lineTo({ target, id, name, addresses }: Endpoint): Line {
    const { port, host, scheme, starttls } = target;
    const { onTrace, sni = true } = this.options;
    const { timeout, signal } = this.run;
    const trace = onTrace && ((line: string): void => onTrace(line, id));
    const isHttp = !starttls && HTTP_SCHEMES.includes(scheme);
    const hello = {
      ...this.#hello,
      servername: sni && !isAddress(name) ? name : undefined,
      alpn: this.#hello.alpn ?? (isHttp ? undefined : []),
      trace,
    };
    const destination = { addresses, port, host, servername: name };
    return new Line(
      hello,
      () => dial(destination, { timeout, signal, proxy: this.#proxy, starttls, trace }),
    );
  }

  /** Shakes hands, again after a fault that may pass, and keeps the try that saw the most. */
  async observe(line: Line, { inRange }: Target): Promise<Observation> {
    let best = await handshake(line.open, line.hello);
    let last = best;
    for (let retries = this.run.retries; retries > 0 && last.failure?.transient; retries--) {
      if (inRange && line.nobodyThere) break;
      if (last.failure.kind !== "timeout") await this.#pause();
      last = await handshake(line.open, { ...line.hello, compact: last.failure.silent });
      if (!last.failure || last.certificates.length > best.certificates.length) best = last;
    }
    return best;
  }

  async #retrying<T>(attempt: () => Promise<T>): Promise<T> {
    for (let retries = this.run.retries;; retries--) {
      try {
        return await attempt();
      } catch (error) {
        if (retries <= 0 || !(error instanceof ConnectError && error.transient)) throw error;
        await this.#pause();
      }
    }
  }

  async #pause(): Promise<void> {
    const { signal } = this.run;
    await sleep(RETRY_PAUSE, undefined, { signal }).catch(() => signal.throwIfAborted());
  }

  [Symbol.dispose](): void {
    this.#resolver.close();
  }
}
