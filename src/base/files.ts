import { InputError, systemReason } from "./errors.ts";

/** Reads a file that the user named; `-` is standard input. */
export async function readUserFile(path: string): Promise<Uint8Array> {
  try {
    if (path === "-") return await new Response(Deno.stdin.readable).bytes();
    return await Deno.readFile(path);
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${systemReason(error)}`, { cause: error });
  }
}
