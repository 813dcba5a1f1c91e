import { EMPTY } from "./writer.ts";

/** Bytes that came in pieces. It takes linear time however small the pieces are. */
export class ByteQueue {
  #buffer = EMPTY;
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  /** What is waiting. Bytes are never written over, so a view of them stays good. */
  get bytes(): Uint8Array {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  /** The number in `width` of the waiting bytes, from `offset` on. */
  peek(offset: number, width: number): number {
    let value = 0;
    for (let at = this.#start + offset; at < this.#start + offset + width; at++) {
      value = value << 8 | (this.#buffer[at] ?? 0);
    }
    return value;
  }

  push(piece: Uint8Array): void {
    if (this.length === 0) {
      this.#buffer = piece;
      this.#start = 0;
      this.#end = piece.length;
      return;
    }
    if (this.#end + piece.length > this.#buffer.length) {
      const waiting = this.bytes;
      this.#buffer = new Uint8Array(2 * waiting.length + piece.length);
      this.#buffer.set(waiting);
      this.#start = 0;
      this.#end = waiting.length;
    }
    this.#buffer.set(piece, this.#end);
    this.#end += piece.length;
  }

  skip(length: number): void {
    this.#start += length;
  }

  shift(length: number): Uint8Array {
    this.skip(length);
    return this.#buffer.subarray(this.#start - length, this.#start);
  }
}
