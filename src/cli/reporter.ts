// Takes results as they come, and delivers the report: filtered, formatted, printed and remembered.

import { assertWritable, writeAtomically } from "../base/atomic_write.ts";
import { InputError } from "../base/errors.ts";
import type { Change } from "../diagnose/change.ts";
import type { Report, Result } from "../diagnose/result.ts";
import { RANK, Tally } from "../diagnose/verdict.ts";
import { ndjsonLine } from "../report/json.ts";
import { type Format, FORMATS } from "../report/mod.ts";
import type { TextStyle } from "../report/text/mod.ts";
import type { Run } from "../run/run.ts";
import { RUN_FAILED } from "./exit.ts";
import type { Flags } from "./options.ts";
import { note, print, showProgress, usesColour } from "./terminal.ts";

export class Reporter {
  readonly #flags: Flags;
  readonly #format: Format;
  readonly #file?: string;
  readonly #webhook?: URL;
  readonly #tally = new Tally();
  readonly #byTarget: (readonly Result[])[] = [];
  readonly #unprinted: string[] = [];
  readonly #broken = Promise.withResolvers<never>();
  #printing = Promise.resolve();
  #done = 0;

  private constructor(flags: Flags, webhook?: URL) {
    this.#flags = flags;
    this.#format = flags.format ?? (flags.json ? "json" : "text");
    this.#file = flags.output === "-" ? undefined : flags.output;
    this.#webhook = webhook;
  }

  /** Fails now for what would otherwise fail after a long run. */
  static async open(flags: Flags): Promise<Reporter> {
    if (flags.changes && flags.state === undefined) {
      throw new InputError("--changes needs --state FILE");
    }
    if (flags.json && (flags.format ?? "json") !== "json") {
      throw new InputError(`Cannot use --json and --format ${flags.format} together`);
    }
    const url = flags.webhook ?? (Deno.env.get("TLSDOCTOR_WEBHOOK") || undefined);
    const reporter = new Reporter(
      flags,
      url === undefined ? url : (await import("../monitor/mod.ts")).parseWebhookUrl(url),
    );
    if (reporter.#file !== undefined) await assertWritable(reporter.#file);
    return reporter;
  }

  get #monitors(): boolean {
    return this.#flags.state !== undefined || this.#webhook !== undefined;
  }

  get #streams(): boolean {
    return this.#format === "ndjson" && this.#file === undefined && !this.#flags.changes;
  }

  /** What became of the target at `index`. */
  readonly add = (results: readonly Result[], index: number): void => {
    this.#done++;
    this.#tally.add(results);
    if (!this.#streams || this.#monitors) this.#byTarget[index] = results;
    if (!this.#streams) return;
    const wasIdle = this.#unprinted.length === 0;
    this.#unprinted.push(...results.filter((result) => this.#isShown(result)).map(ndjsonLine));
    if (!wasIdle) return;
    this.#printing = this.#printing.then(() => print(this.#unprinted.splice(0)));
    this.#printing.catch(this.#broken.reject);
  };

  /** Waits for the work on `total` targets, delivers the report, and gives the exit code. */
  async finish(work: Promise<unknown>, total: number, run: Run): Promise<number> {
    const finished = await this.#waitFor(work, total, run.signal);
    const report = this.#tally.report(run.at, this.#byTarget.flat());
    if (!finished) {
      // Part of a report must neither replace a whole one nor be remembered as one.
      await this.#deliver({ ...report, interrupted: true }, undefined);
      note(`Interrupted after ${this.#done} of ${total} targets`);
      return RUN_FAILED;
    }
    if (!this.#monitors) {
      await this.#deliver(report, this.#file);
      return RANK[report.status];
    }
    const { monitor } = await import("../monitor/mod.ts");
    const options = {
      statePath: this.#flags.state,
      webhook: this.#webhook,
      webhookRoots: this.#webhook?.protocol === "https:" ? run.roots() : [],
      timeout: run.timeout,
      signal: run.signal,
    };
    const tell = (changes: Change[]): Promise<void> =>
      this.#deliver(options.statePath === undefined ? report : { ...report, changes }, this.#file);
    const { problems } = await monitor(report, options, tell);
    problems.forEach(note);
    return problems.length > 0 ? RUN_FAILED : RANK[report.status];
  }

  async #waitFor(work: Promise<unknown>, total: number, signal: AbortSignal): Promise<boolean> {
    const { summary } = this.#tally;
    const line = (): string =>
      `${this.#done} of ${total}: ${summary.critical} critical, ${summary.warning} warning`;
    const wanted = total > 1 && !this.#flags.quiet && !(this.#streams && Deno.stdout.isTerminal());
    using _progress = wanted ? showProgress(line) : undefined;
    try {
      await Promise.race([work, this.#broken.promise]);
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      throw error;
    }
  }

  #isShown({ status }: Result): boolean {
    return !this.#flags.quiet || status !== "ok";
  }

  async #deliver(report: Report, file: string | undefined): Promise<void> {
    if (this.#streams) return await this.#printing;
    const style = { verbose: this.#flags.verbose, colour: file === undefined && usesColour() };
    const changes = this.#flags.changes ? report.changes : undefined;
    const changed = new Set(changes?.map(({ id }) => id));
    const results = report.results.filter((result) =>
      changes ? changed.has(result.id) : this.#isShown(result)
    );
    const parts = await this.#render(report, results, changes, style);
    if (file !== undefined) return await writeAtomically(file, parts);
    if (results.length > 0 || !this.#flags.quiet) await print(parts);
  }

  async #render(
    report: Report,
    results: Result[],
    changes: readonly Change[] | undefined,
    style: TextStyle,
  ): Promise<Iterable<string>> {
    const format = this.#format;
    // To Prometheus, a series that is left out is a site that has vanished.
    if (format === "prometheus") return await FORMATS.prometheus(report);
    if (format === "text" && results.length === 0 && (changes || this.#flags.quiet)) return [];
    if (format !== "text" || !changes) return await FORMATS[format]({ ...report, results }, style);
    const { renderChanges } = await import("../report/text/mod.ts");
    return [renderChanges({ ...report, results }, changes, style)];
  }
}
