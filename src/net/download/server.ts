import { Limiter } from "../../base/limiter.ts";
import { MINUTE } from "../../base/time.ts";
import { DownloadError } from "./error.ts";

const MAX_REQUESTS_AT_ONCE = 8;
const MAX_FAILURES_IN_A_ROW = 16;
/** How long a server that is down is left alone. */
const REST = MINUTE;

/** Keeps the load on one server small, and stops asking while it is plainly down. */
export class Server {
  readonly #limiter = new Limiter(MAX_REQUESTS_AT_ONCE);
  #failuresInARow = 0;
  #patience: number;
  #down?: { readonly reason: string; readonly until: number };

  /** `patience` is how many time-outs a server is allowed before its first answer. */
  constructor(patience: number = MAX_REQUESTS_AT_ONCE) {
    this.#patience = patience;
  }

  ask<T>(request: () => Promise<T>): Promise<T> {
    return this.#limiter.run(async () => {
      if (this.#down && performance.now() < this.#down.until) {
        throw new DownloadError(`not asked, since for an earlier request ${this.#down.reason}`);
      }
      try {
        const answer = await request();
        this.#noteLife();
        return answer;
      } catch (error) {
        if (error instanceof DownloadError) this.#noteFailure(error);
        throw error;
      }
    });
  }

  #noteLife(): void {
    this.#failuresInARow = 0;
    this.#patience = MAX_REQUESTS_AT_ONCE;
    this.#down = undefined;
  }

  #noteFailure({ kind, message }: DownloadError): void {
    if (kind === "other") return this.#noteLife();
    if (++this.#failuresInARow >= (kind === "silent" ? this.#patience : MAX_FAILURES_IN_A_ROW)) {
      this.#down = { reason: message, until: performance.now() + REST };
    }
  }
}
