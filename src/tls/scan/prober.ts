import { Limiter } from "../../base/limiter.ts";
import type { Failure } from "../observation.ts";
import type { Gap, Scan } from "./report.ts";

const CONNECTIONS_AT_ONCE = 4;
/** After this many probes with no clear answer, the server is left in peace. */
const MAX_UNANSWERED = 8;
/** A refusal by hanging up is believed once it has happened this often, with nothing else going. */
const CLOSES_TO_BELIEVE = 3;

const NOT_ASKED: Failure = {
  kind: "failed",
  message: "The scan gave up, after too many probes with no answer.",
  transient: true,
};

export interface Reply<T> {
  readonly value?: T;
  readonly failure?: Failure;
}

/** Asks one question on one connection. */
export type Probe<T> = () => Promise<Reply<T>>;

/**
 * Runs probes a few at a time, and tells a server's "no" from a connection that was lost. Windows
 * refuses by hanging up, and so do rate limiters, so a hang-up counts only if it repeats while a
 * hello that is known to be good still gets its answer.
 */
export class Prober {
  readonly #shared = new Limiter(CONNECTIONS_AT_ONCE);
  readonly #single = new Limiter(1);
  readonly #gaps: Gap[] = [];
  readonly #closed: Gap[] = [];
  #erratic = false;

  constructor(private readonly control?: Probe<unknown>) {}

  /** The reply has no value after a refusal, or after a failure that is then kept as a gap. */
  async ask<T>(subject: string, probe: Probe<T>): Promise<Reply<T>> {
    const patiently: Probe<T> = () =>
      this.#gaps.length < MAX_UNANSWERED ? probe() : Promise.resolve({ failure: NOT_ASKED });
    let reply = await this.#shared.run(patiently);
    if (isLost(reply)) reply = await this.#alone(() => this.#confirm(patiently));
    const { failure } = reply;
    if (!failure || isRefusal(failure)) return reply;
    const believable = isLost(reply) && this.control && !this.#erratic;
    (believable ? this.#closed : this.#gaps).push({ subject, reason: failure.message });
    return reply;
  }

  get doubts(): Pick<Scan, "gaps" | "refusedByClosing"> {
    const gaps = this.#erratic ? [...this.#gaps, ...this.#closed] : this.#gaps;
    const believed = this.#erratic ? [] : this.#closed.map(({ subject }) => subject);
    return {
      gaps: gaps.filter((gap, at) => at === gaps.findIndex((g) => g.subject === gap.subject)),
      refusedByClosing: [...new Set(believed)],
    };
  }

  /** Runs a task while it holds every connection, in case it is their number that is minded. */
  #alone<T>(task: () => Promise<T>): Promise<T> {
    const holding = (places: number): Promise<T> =>
      places === 0 ? task() : this.#shared.run(() => holding(places - 1));
    return this.#single.run(() => holding(CONNECTIONS_AT_ONCE));
  }

  async #confirm<T>(probe: Probe<T>): Promise<Reply<T>> {
    let reply = await probe();
    if (!isLost(reply)) return reply;
    for (let closes = 1; closes < CLOSES_TO_BELIEVE && isLost(reply); closes++) {
      reply = await probe();
    }
    if (!isLost(reply) || (await this.control?.())?.failure) this.#erratic = true;
    return reply;
  }
}

function isLost({ failure }: Reply<unknown>): boolean {
  return failure?.kind === "closed" || failure?.kind === "reset" ||
    failure?.alert === "internal_error";
}

function isRefusal(failure: Failure): boolean {
  return (failure.kind === "alert" || failure.kind === "mismatch") && !isLost({ failure });
}
