// The connections to one endpoint, and which of their handshakes to believe.

import { pauseBeforeRetry, type Retries } from "../base/retry.ts";
import type { ConnectionSummary } from "../diagnose/result.ts";
import type { Connection } from "../net/dial.ts";
import { NoListenerError } from "../net/socket.ts";
import type { Target } from "../targets/mod.ts";
import { handshake, type HandshakeOptions, type Observation } from "../tls/mod.ts";

export interface Sighting {
  readonly seen: Observation;
  readonly connection: ConnectionSummary | null;
}

export class Line {
  #last?: { readonly connection: Connection; readonly openedAt: number };
  #nobodyListens = false;

  constructor(
    readonly target: Target,
    readonly hello: HandshakeOptions,
    readonly connect: () => Promise<Connection>,
  ) {}

  /** An address of a range where nothing listens, which is no alarm. */
  get isClosedPort(): boolean {
    return this.#nobodyListens && !this.#last && this.target.inRange === true;
  }

  readonly open = async (): Promise<Connection> => {
    try {
      const connection = await this.connect();
      this.#last = { connection, openedAt: performance.now() };
      return connection;
    } catch (error) {
      this.#nobodyListens = error instanceof NoListenerError;
      throw error;
    }
  };

  /** Shakes hands, again after a fault that may pass, and keeps the try that saw the most. */
  async observe({ retries, signal }: Retries): Promise<Sighting> {
    let best = await this.#shakeHands();
    let { failure } = best.seen;
    for (let left = retries; left > 0 && failure?.transient && !this.isClosedPort; left--) {
      if (failure.kind !== "timeout") await pauseBeforeRetry(signal);
      const next = await (failure.silent ? this.#afterSilence() : this.#shakeHands());
      failure = next.seen.failure;
      if (!failure || next.seen.certificates.length > best.seen.certificates.length) best = next;
    }
    return best;
  }

  /** Some appliances hang on a modern hello. A server that merely stalled is not judged by an old one. */
  async #afterSilence(): Promise<Sighting> {
    const compact = await this.#shakeHands(true);
    if (!compact.seen.fallback) return compact;
    const modern = await this.#shakeHands();
    return modern.seen.failure ? compact : modern;
  }

  async #shakeHands(compact?: boolean): Promise<Sighting> {
    const seen = await handshake(this.open, { ...this.hello, compact });
    return { seen, connection: this.#summary(seen) };
  }

  #summary({ negotiated, fallback, proof, staple }: Observation): ConnectionSummary | null {
    if (!negotiated || !this.#last) return null;
    const { connection: { address, connectMs }, openedAt } = this.#last;
    return {
      address,
      port: this.target.port,
      servername: fallback?.extensions === false ? null : this.hello.servername ?? null,
      protocol: negotiated.protocol,
      cipher: negotiated.cipher.name,
      group: negotiated.group ?? null,
      alpn: negotiated.alpn ?? null,
      signatureScheme: proof?.name ?? null,
      stapled: staple !== undefined,
      timings: { connect: toTenths(connectMs), handshake: toTenths(performance.now() - openedAt) },
    };
  }
}

function toTenths(milliseconds: number): number {
  return Math.round(milliseconds * 10) / 10;
}
