/** Remembers the most recently used values, so that a long run's memory stays flat. */
export class Memo<T extends object> {
  readonly #values = new Map<string, T>();

  constructor(readonly capacity: number) {}

  get(key: string, compute: () => T): T {
    const value = this.#values.get(key) ?? compute();
    this.#values.delete(key);
    this.#values.set(key, value);
    if (this.#values.size > this.capacity) {
      const [oldest = key] = this.#values.keys();
      this.#values.delete(oldest);
    }
    return value;
  }
}
