/** Lets a fixed number of tasks run at once; the rest wait their turn in order. */
export class Limiter {
  #free: number;
  readonly #waiting = new Set<() => void>();

  constructor(readonly capacity: number) {
    this.#free = capacity;
  }

  get idle(): boolean {
    return this.#free === this.capacity;
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.add(resolve));
    try {
      return await task();
    } finally {
      this.#release();
    }
  }

  #release(): void {
    const [next] = this.#waiting;
    if (!next) return void this.#free++;
    this.#waiting.delete(next);
    next();
  }
}

/** A separate limit for each key, such as an address or a responder. */
export class KeyedLimiter {
  readonly #limiters = new Map<string, Limiter>();

  constructor(readonly capacity: number) {}

  async run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const limiter = this.#limiters.get(key) ?? new Limiter(this.capacity);
    this.#limiters.set(key, limiter);
    try {
      return await limiter.run(task);
    } finally {
      if (limiter.idle && this.#limiters.get(key) === limiter) this.#limiters.delete(key);
    }
  }
}
