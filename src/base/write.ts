import { utf8Bytes } from "./bytes.ts";

const BATCH_LENGTH = 2 ** 18;

export type Content = string | Uint8Array | Iterable<string>;
export type Writer = Pick<Deno.FsFile, "write">;

/** Writes all of it, in batches, so that a large report is never one string. */
export async function writeContent(file: Writer, content: Content): Promise<void> {
  for (let bytes of batches(content)) {
    while (bytes.length > 0) bytes = bytes.subarray(await file.write(bytes));
  }
}

function* batches(content: Content): Generator<Uint8Array> {
  if (content instanceof Uint8Array) return yield content;
  let batch = "";
  for (const piece of typeof content === "string" ? [content] : content) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield utf8Bytes(batch);
    batch = "";
  }
  yield utf8Bytes(batch);
}
