import { onAbort } from "../base/abort.ts";
import { SECOND } from "../base/time.ts";

/** A timer set for longer than this would fire at once. */
const MAX_TIMER = 2 ** 31 - 1;

/** Why a {@link Deadline} aborted, when it was time. Whoever was waiting says for what. */
export class Expiry {
  constructor(readonly timeout: number) {}

  toString(): string {
    return `within ${this.timeout / SECOND} s`;
  }
}

/** Aborts with an {@link Expiry} after `timeout` milliseconds, or with `outer`'s reason. */
export class Deadline extends AbortController {
  readonly #timer: ReturnType<typeof setTimeout>;
  readonly #unwatch: () => void;

  constructor(timeout: number, outer?: AbortSignal) {
    super();
    this.#timer = setTimeout(() => this.abort(new Expiry(timeout)), Math.min(timeout, MAX_TIMER));
    this.#unwatch = onAbort(outer, (reason) => this.abort(reason));
  }

  override abort(reason?: unknown): void {
    this.clear();
    super.abort(reason);
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#unwatch();
  }
}
