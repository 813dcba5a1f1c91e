// How many endpoints are worked on at once.

import { devNull } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { KeyedLimiter, Limiter } from "../base/limiter.ts";

const DEFAULT_CONCURRENCY = 512;
const STARTS_A_TURN = 8;
/** Open files left for downloads, the cache and the report. */
const SPARE_FILES = 24;

export interface Appetite {
  /** The sockets that one job may hold. */
  readonly sockets: number;
  /** The jobs that one address is given at once. */
  readonly perAddress: number;
}

export class Pacer {
  readonly #all: Limiter;
  readonly #byAddress: KeyedLimiter;
  readonly #starts = new Limiter(STARTS_A_TURN);

  constructor(
    jobs: number,
    { sockets, perAddress }: Appetite,
    wanted: number = DEFAULT_CONCURRENCY,
  ) {
    const useful = Math.min(wanted, jobs);
    const files = useful > 1
      ? openableFiles(useful * sockets + SPARE_FILES) - SPARE_FILES
      : Infinity;
    this.#all = new Limiter(
      Math.max(
        1,
        Math.min(wanted, files >= useful * sockets ? wanted : Math.floor(files / sockets)),
      ),
    );
    this.#byAddress = new KeyedLimiter(perAddress);
  }

  /**
   * Few jobs start in one turn of the event loop. While we are busy, that keeps the waiting
   * connections few and their deadlines safe; while hosts are silent, turns are quick and all start.
   */
  run<T>(address: string, job: () => Promise<T>): Promise<T> {
    return this.#byAddress.run(address, () =>
      this.#all.run(async () => {
        await this.#starts.run(() => sleep(1));
        return await job();
      }));
  }
}

/** Counts by opening them, since no portable call gives the limit. */
function openableFiles(most: number): number {
  const files: Deno.FsFile[] = [];
  try {
    while (files.length < most) files.push(Deno.openSync(devNull));
  } catch (error) {
    if (!(error instanceof Error && "code" in error && error.code === "EMFILE")) return most;
  } finally {
    for (const file of files) file.close();
  }
  return files.length;
}
