type Watcher = (reason: unknown) => void;

const watchersBySignal = new WeakMap<AbortSignal, Set<Watcher>>();

function notify(this: AbortSignal): void {
  for (const watcher of watchersBySignal.get(this) ?? []) watcher(this.reason);
}

/**
 * Calls `watcher` when `signal` aborts, until the returned function is called. Thousands of tasks
 * may watch one signal, and share one listener.
 */
export function onAbort(signal: AbortSignal | undefined, watcher: Watcher): () => void {
  if (!signal) return () => {};
  const watchers = watchersBySignal.get(signal) ?? new Set();
  if (watchers.size === 0) {
    watchersBySignal.set(signal, watchers);
    signal.addEventListener("abort", notify);
  }
  watchers.add(watcher);
  return () => {
    watchers.delete(watcher);
    if (watchers.size === 0) signal.removeEventListener("abort", notify);
  };
}

/** Stops waiting for `work` when `signal` aborts. The work itself goes on. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    if (signal.aborted) reject(signal.reason);
    work.then(resolve, reject).finally(onAbort(signal, reject));
  });
}
