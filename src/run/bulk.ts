// Many targets at once: each gets its results, whatever happens to it or to the others.

import { InputError, messageOf } from "../base/errors.ts";
import { Limiter } from "../base/limiter.ts";
import { finding } from "../diagnose/finding.ts";
import { failureFinding } from "../diagnose/handshake.ts";
import { nodeFindings, nodeId } from "../diagnose/nodes.ts";
import type { Result } from "../diagnose/result.ts";
import { makeResult, type ResultParts } from "../diagnose/verdict.ts";
import { parseStartTls } from "../net/starttls/mod.ts";
import {
  inShard,
  isInvalid,
  loadTargets,
  parseShard,
  type Target,
  type TargetEntry,
} from "../targets/mod.ts";
import { failureOf } from "../tls/failure.ts";
import { readClient } from "./client.ts";
import { Connector, type Endpoint } from "./connector.ts";
import type { Criteria } from "./criteria.ts";
import type { Job } from "./job.ts";
import type { CheckManyOptions } from "./options.ts";
import { Pacer } from "./pacing.ts";
import type { Run } from "./run.ts";
import { bytesOf, nameOf } from "./sources.ts";

/** Targets that wait for a busy address hold no socket, so many can be under way. */
const MAX_TARGETS_UNDER_WAY = 1024;
const MAX_LOOKUPS_AT_ONCE = 512;

/** Hears what became of the target at `index`. A closed port in a range has no results. */
export type Listener = (results: readonly Result[], index: number) => void;

/** The targets of the arguments and the inputs that fall to this shard. */
export async function readTargets(
  texts: readonly string[],
  options: CheckManyOptions,
): Promise<TargetEntry[]> {
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  const starttls = options.starttls === undefined ? undefined : parseStartTls(options.starttls);
  const inputs = await Promise.all(
    (options.inputs ?? []).map(async (source) => ({
      name: nameOf(source),
      bytes: await bytesOf(source),
    })),
  );
  const empty: string[] = [];
  const onEmpty = (name: string): number => empty.push(name);
  const entries = await loadTargets({ texts, inputs, ports: options.ports, starttls, onEmpty });
  if (entries.length === 0) throw new InputError("No targets: give a host, or a list with --input");
  for (const name of empty) options.onNotice?.(`${name} holds no target`);
  return shard ? entries.filter((entry) => inShard(entry, shard)) : entries;
}

export async function workThrough(
  entries: readonly TargetEntry[],
  job: Job,
  options: CheckManyOptions,
  run: Run,
  listener: Listener,
): Promise<void> {
  using connector = new Connector(options, run, await readClient(options));
  const bulk = new Bulk(job, connector, options, entries.length);
  const queue = entries.entries();
  const worker = async (): Promise<void> => {
    for (const [index, entry] of queue) listener(await bulk.resultsOf(entry), index);
  };
  await Promise.all(
    Array.from({ length: Math.min(entries.length, MAX_TARGETS_UNDER_WAY) }, worker),
  );
}

class Bulk {
  readonly #pacer: Pacer;
  readonly #lookups = new Limiter(MAX_LOOKUPS_AT_ONCE);

  constructor(
    readonly job: Job,
    readonly connector: Connector,
    readonly options: CheckManyOptions,
    targets: number,
  ) {
    // How many addresses the names have is not known yet.
    this.#pacer = new Pacer(options.allAddresses ? Infinity : targets, job, options.concurrency);
  }

  async resultsOf(entry: TargetEntry): Promise<Result[]> {
    const { text: target, labels } = entry;
    const row = isInvalid(entry) ? { id: target, fault: entry.error } : await this.#readRow(entry);
    if ("fault" in row) {
      const findings = [finding("input.invalid", row.fault)];
      return [
        makeResult({ target, id: row.id, labels, findings }, this.connector.run.criteria.ignored),
      ];
    }
    const parts = await this.#partsOf(row.endpoint, row.criteria);
    const differing = nodeFindings(parts);
    return parts.map((part) =>
      makeResult(
        { ...part, target, labels, findings: [...part.findings, ...differing] },
        row.criteria.ignored,
      )
    );
  }

  /** A row's own options, or what is wrong with them. */
  async #readRow(
    target: Target,
  ): Promise<{ endpoint: Endpoint; criteria: Criteria } | { id: string; fault: string }> {
    const { run } = this.connector;
    const { servername: _, pin: pins, ...others } = target.settings;
    const isPlain = !pins && Object.values(others).every((value) => value === undefined);
    let { id } = target;
    try {
      const endpoint = this.connector.endpointOf(target);
      id = this.job.idNote ? `${endpoint.id} ${this.job.idNote}` : endpoint.id;
      const criteria = isPlain ? run.criteria : await run.criteriaWith({ ...others, pins });
      return { endpoint: { ...endpoint, id }, criteria };
    } catch (error) {
      if (error instanceof InputError) return { id, fault: `${target.origin}: ${error.message}` };
      throw error;
    }
  }

  async #partsOf(endpoint: Endpoint, criteria: Criteria): Promise<Omit<ResultParts, "target">[]> {
    const { allAddresses = false } = this.options;
    const { target, id } = endpoint;
    let addresses: readonly string[];
    try {
      addresses = await this.#lookups.run(() => this.connector.addresses(target, allAddresses));
    } catch (error) {
      return [{ id, findings: [failureFinding(failureOf(error))] }];
    }
    const nodes = allAddresses && addresses[0] !== target.host
      ? addresses.map((address) => ({
        ...endpoint,
        id: nodeId(id, address),
        addresses: [address],
      }))
      : [{ ...endpoint, addresses }];
    return (await Promise.all(nodes.map((node) => this.#work(node, criteria)))).flat();
  }

  async #work(node: Endpoint, criteria: Criteria): Promise<Omit<ResultParts, "target">[]> {
    const { id, addresses: [address = node.target.host] } = node;
    try {
      const parts = await this.#pacer.run(
        address,
        node.target.port,
        () => this.job.work(node, criteria, this.connector),
      );
      return parts ? [{ ...parts, id }] : [];
    } catch (error) {
      this.connector.run.signal.throwIfAborted();
      if (error instanceof InputError) throw error;
      return [{
        id,
        findings: [finding("check.failed", `The check could not be finished: ${messageOf(error)}`)],
      }];
    }
  }
}
