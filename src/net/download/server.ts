import { Limiter } from "../../base/limiter.ts";
import { DownloadError } from "./error.ts";

const MAX_REQUESTS_AT_ONCE = 8;
const MAX_FAILURES_IN_A_ROW = 16;

/** Keeps the load on one server small, and stops asking once it is plainly down. */
export class Server {
  readonly #limiter = new Limiter(MAX_REQUESTS_AT_ONCE);
  #answers = 0;
  #failuresInARow = 0;
  #down?: DownloadError;

  ask<T>(request: () => Promise<T>): Promise<T> {
    return this.#limiter.run(async () => {
      if (this.#down) throw this.#down;
      const answersBefore = this.#answers;
      try {
        const answer = await request();
        this.#answers++;
        this.#failuresInARow = 0;
        this.#down = undefined;
        return answer;
      } catch (error) {
        if (error instanceof DownloadError) this.#note(error, this.#answers > answersBefore);
        throw error;
      }
    });
  }

  #note(error: DownloadError, answeredOthers: boolean): void {
    if (error.kind === "other" || answeredOthers) return;
    if (error.kind === "silent" || ++this.#failuresInARow >= MAX_FAILURES_IN_A_ROW) {
      this.#down = error;
    }
  }
}
