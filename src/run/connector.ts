// How a run reaches its targets: their names, the proxy and the hello.

import { retrying } from "../base/retry.ts";
import { dial } from "../net/dial.ts";
import { isAddress, toAsciiHost } from "../net/host.ts";
import { parseProxy, type Proxy } from "../net/proxy/url.ts";
import { parseResolveOption, Resolver } from "../net/resolve.ts";
import { ConnectError } from "../net/stream.ts";
import type { Target } from "../targets/mod.ts";
import { type HandshakeOptions, parseCipherList, parseProtocolName } from "../tls/mod.ts";
import type { Client } from "./client.ts";
import { Line } from "./line.ts";
import type { CheckOptions } from "./options.ts";
import type { Run } from "./run.ts";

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

export class Connector implements Disposable {
  readonly #resolver: Resolver;
  readonly #proxy?: Proxy;
  readonly #hello: HandshakeOptions;
  readonly #servername?: string;

  /** Throws an `InputError` for an option that cannot be used. */
  constructor(readonly options: CheckOptions, readonly run: Run, readonly client?: Client) {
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
    const mayPass = (error: unknown): boolean => error instanceof ConnectError && error.transient;
    return retrying(() => this.#resolver.addresses(host, port, this.run.signal), mayPass, this.run);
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
      target,
      hello,
      () => dial(destination, { timeout, signal, proxy: this.#proxy, starttls, trace }),
    );
  }

  [Symbol.dispose](): void {
    this.#resolver.close();
  }
}
