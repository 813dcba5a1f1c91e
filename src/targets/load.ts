import { decodeSavedText } from "../base/saved_text.ts";
import { readList } from "./list.ts";
import { type Defaults, expandRow, type Row } from "./row.ts";
import type { TargetEntry } from "./target.ts";

export interface Input {
  /** The file's path, or `-`. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface TargetSources extends Defaults {
  readonly texts?: readonly string[];
  readonly inputs?: readonly Input[];
}

/** Every target of the arguments and then of the files, in order. What is unreadable says why. */
export async function loadTargets(sources: TargetSources): Promise<TargetEntry[]> {
  const { texts = [], inputs = [] } = sources;
  const rows: Row[] = [texts.map((text) => ({ text })), ...await Promise.all(inputs.map(readRows))]
    .flat();
  const entries = [];
  for (const row of rows) entries.push(await expandRow(row, sources));
  return entries.flat();
}

function readRows({ name, bytes }: Input): Row[] {
  return readList(decodeSavedText(bytes), name);
}
