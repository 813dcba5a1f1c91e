import { setTimeout as sleep } from "node:timers/promises";

const RETRY_PAUSE = 100;

export interface Retries {
  readonly retries: number;
  readonly signal: AbortSignal;
}

/** The moment between a fault that may pass and the next try. Rejects with the signal's reason. */
export function pauseBeforeRetry(signal: AbortSignal): Promise<void> {
  return sleep(RETRY_PAUSE, undefined, { signal }).catch(() => signal.throwIfAborted());
}

export async function retrying<T>(
  attempt: () => Promise<T>,
  mayPass: (error: unknown) => boolean,
  { retries, signal }: Retries,
): Promise<T> {
  for (let left = retries;; left--) {
    try {
      return await attempt();
    } catch (error) {
      if (left <= 0 || !mayPass(error)) throw error;
      await pauseBeforeRetry(signal);
    }
  }
}
