type Task<T> = (leave: () => void) => Promise<T>;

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

  /** A task may give up its place before it ends, by calling `leave`. */
  async run<T>(task: Task<T>): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.add(resolve));
    let hasLeft = false;
    const leave = (): void => {
      if (!hasLeft) this.#release();
      hasLeft = true;
    };
    try {
      return await task(leave);
    } finally {
      leave();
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

  async run<T>(key: string, task: Task<T>): Promise<T> {
    const limiter = this.#limiters.get(key) ?? new Limiter(this.capacity);
    this.#limiters.set(key, limiter);
    try {
      return await limiter.run(task);
    } finally {
      if (limiter.idle && this.#limiters.get(key) === limiter) this.#limiters.delete(key);
    }
  }
}
