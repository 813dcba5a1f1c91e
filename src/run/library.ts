import { InputError } from "../base/errors.ts";
import type { Report, Result } from "../diagnose/result.ts";
import { Tally } from "../diagnose/verdict.ts";
import type { TargetEntry } from "../targets/mod.ts";
import { readTargets, workThrough } from "./bulk.ts";
import { CHECK } from "./check.ts";
import { inspectFile, readKey } from "./inspect.ts";
import type { CheckManyOptions, CheckOptions, InspectOptions, Source } from "./options.ts";
import { openRun } from "./run.ts";

/**
 * Connects to one host and diagnoses it. Whatever the host does ends in a result; only an option
 * that cannot be used rejects, with an {@link InputError}.
 *
 * `target` is `host`, `host:port`, `[::1]:port` or a URL.
 */
export async function check(target: string, options: CheckOptions = {}): Promise<Result> {
  const entries = await readTargets([target], { starttls: options.starttls });
  const isRange = entries.some((entry) => "inRange" in entry);
  const [result] = isRange ? [] : (await reportOn(entries, options)).results;
  if (result) return result;
  throw new InputError(`Cannot check ${target}: it is a range, which checkMany takes`);
}

/**
 * Checks many hosts at once, with one download of each CRL and issuer among them. `targets` may
 * hold ranges such as `10.0.0.0/24`. The report's results are in the order of the targets.
 */
export async function checkMany(
  targets: Iterable<string>,
  options: CheckManyOptions = {},
): Promise<Report> {
  return await reportOn(await readTargets([...targets], options), options);
}

async function reportOn(
  entries: readonly TargetEntry[],
  options: CheckManyOptions,
): Promise<Report> {
  using run = await openRun(options);
  const tally = new Tally();
  const byTarget: (readonly Result[])[] = [];
  await workThrough(entries, CHECK, options, run, (results, index) => {
    tally.add(byTarget[index] = results);
    for (const result of results) options.onResult?.(result);
  });
  return tally.report(run.at, byTarget.flat());
}

/** Diagnoses a certificate file of any format, given by its path or as its bytes. */
export async function inspect(file: Source, options: InspectOptions = {}): Promise<Result> {
  using run = await openRun(options);
  return await inspectFile(file, run, await readKey(run));
}
