import { onAbort } from "./abort.ts";

const RETRY_PAUSE = 100;

export interface Retries {
  readonly retries: number;
  readonly signal: AbortSignal;
}

/** The wait between a transient fault and the next try. Rejects with the signal's reason. */
export function pauseBeforeRetry(
  signal: AbortSignal | undefined,
  milliseconds: number = RETRY_PAUSE,
): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const timer = setTimeout(() => {
      unwatch();
      resolve();
    }, milliseconds);
    const unwatch = onAbort(signal, (reason) => {
      clearTimeout(timer);
      reject(reason);
    });
  });
}

export async function retrying<T>(
  attempt: () => Promise<T>,
  isTransient: (error: unknown) => boolean,
  { retries, signal }: Retries,
): Promise<T> {
  for (let left = retries;; left--) {
    try {
      return await attempt();
    } catch (error) {
      if (left <= 0 || !isTransient(error)) throw error;
      await pauseBeforeRetry(signal);
    }
  }
}
