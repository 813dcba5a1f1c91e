import { InputError } from "../base/errors.ts";
import { type Input, readInput } from "./inputs/mod.ts";
import { type Defaults, expandRow, type Row } from "./row.ts";
import type { TargetEntry } from "./target.ts";

const MAX_TARGETS = 1_000_000;

export interface TargetSources extends Defaults {
  readonly texts?: readonly string[];
  readonly inputs?: readonly Input[];
  /** Hears of a file that names nothing, as a failed export leaves. */
  readonly onEmpty?: (name: string) => void;
}

/** Every target of the arguments and then of the files, in order. What is unreadable says why. */
export async function loadTargets(sources: TargetSources): Promise<TargetEntry[]> {
  const { texts = [], inputs = [] } = sources;
  const given: Row[] = texts.map((text) => ({ text }));
  const entries: TargetEntry[] = [];
  const files = await Promise.all(inputs.map(async (input) => {
    const rows = await readInput(input);
    if (rows.length === 0) sources.onEmpty?.(input.name);
    return rows;
  }));
  for (const row of given.concat(...files)) {
    for (const entry of await expandRow(row, sources)) {
      if (entries.push(entry) <= MAX_TARGETS) continue;
      throw new InputError(`Cannot check more than ${MAX_TARGETS} targets in one run`);
    }
  }
  return entries;
}
