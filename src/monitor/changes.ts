// Sets a report beside the state: what is new, and what to remember. No I/O.

import { listed } from "../base/text.ts";
import { DAY, readableTime, relativeTime } from "../base/time.ts";
import { type Change, CHANGE_KINDS } from "../diagnose/change.ts";
import { nameIdOf } from "../diagnose/nodes.ts";
import type { Finding, Report, Result } from "../diagnose/result.ts";
import { RANK } from "../diagnose/verdict.ts";
import { daysLeft, leafOf, problemsOf, worstFirst } from "../report/overview.ts";
import type { KnownCertificate, KnownFinding, KnownTarget } from "./state.ts";

const COUNTDOWN_DAYS = [1, 3, 7, 14];
const SHORT_LIFETIME = Math.max(...COUNTDOWN_DAYS) * DAY;

type News = Pick<Change, "kind" | "message">;

export interface Comparison {
  /** In the order of `CHANGE_KINDS`, the worst target first. */
  readonly changes: Change[];
  /** Also those that the report does not mention. */
  readonly targets: KnownTarget[];
}

export function compare(
  known: readonly KnownTarget[],
  report: Report,
  clock: { readonly startedAt: Date; readonly now: Date },
): Comparison {
  const targets = new Map(known.map((target) => [target.id, target]));
  const changes: Change[] = [];
  for (const [id, results] of Map.groupBy(worstFirst(report.results), ({ id }) => id)) {
    const result = merged(results);
    const before = withOutageOfName(id, targets);
    // A time beyond now comes from a clock that was wrong, and must not silence the target.
    const seenAt = before && new Date(before.seenAt);
    if (!result || seenAt && clock.startedAt < seenAt && seenAt <= clock.now) continue;
    const after = {
      id,
      seenAt: clock.startedAt.toISOString(),
      ...remembered(result, before, report.checkedAt),
    };
    targets.set(id, after);
    for (const news of newsOf(result, before, after, report.checkedAt)) {
      changes.push({ id, target: result.target, ...news });
    }
  }
  changes.sort((a, b) => CHANGE_KINDS.indexOf(a.kind) - CHANGE_KINDS.indexOf(b.kind));
  return { changes, targets: [...targets.values()] };
}

/** Of several results with one id, the worst stands for them all, with the findings of each. */
function merged([worst, ...others]: readonly Result[]): Result | undefined {
  const findings = [...worst?.findings ?? []];
  for (const finding of others.flatMap(problemsOf)) {
    const counted = findings.filter(({ severity }) => severity !== "info").map(knownFinding);
    if (!isAmong(knownFinding(finding), counted)) findings.push(finding);
  }
  return worst && { ...worst, findings };
}

/** A name that did not resolve has no nodes, so the first node to answer ends its outage. */
function withOutageOfName(id: string, targets: Map<string, KnownTarget>): KnownTarget | undefined {
  const [own, name] = [targets.get(id), targets.get(nameIdOf(id))];
  if (name === own || !name?.outage) return own;
  targets.set(name.id, { ...name, outage: undefined });
  const node = own ?? { id, seenAt: name.seenAt, findings: [] };
  return { ...node, outage: [...own?.outage ?? [], ...name.outage] };
}

function remembered(
  result: Result,
  before: KnownTarget | undefined,
  now: string,
): Omit<KnownTarget, "id" | "seenAt"> {
  const findings = problemsOf(result).map(knownFinding);
  const leaf = leafOf(result);
  if (!leaf) {
    // What could not be seen this time is taken to be as it was.
    const { certificate, countdown } = before ?? {};
    return { findings: before?.findings ?? [], outage: findings, certificate, countdown };
  }
  const { sha256, issuer, notAfter } = leaf;
  const names = leaf.names.length > 0 ? leaf.names : [leaf.label];
  const countdown = COUNTDOWN_DAYS.find((days) => (daysLeft(result, now) ?? Infinity) <= days);
  return { findings, certificate: { sha256, issuer, names, notAfter }, countdown };
}

function knownFinding({ code, severity, certificate }: Finding): KnownFinding {
  return { code, severity: severity === "critical" ? severity : "warning", certificate };
}

function newsOf(
  result: Result,
  before: KnownTarget | undefined,
  after: KnownTarget,
  now: string,
): News[] {
  const told = [...before?.outage ?? [], ...after.outage ? [] : before?.findings ?? []];
  const fresh = problemsOf(result).filter((finding) => !isAmong(knownFinding(finding), told));
  const problems = fresh.map(({ severity, code, message }): News => ({
    kind: "problem",
    message: `${severity === "critical" ? "Critical" : "Warning"}: ${message} (${code})`,
  }));
  if (!before) return problems;
  const expiryIsTold = fresh.some(({ code }) => code.startsWith("expiry."));
  return [
    ...problems,
    replacement(before.certificate, after.certificate),
    expiryIsTold ? undefined : countdown(result, before, after, now),
    relief(result, told, fresh.length > 0),
  ].filter((news) => news !== undefined);
}

/** Whether the same finding is in the list, and at least as severe. */
function isAmong(finding: KnownFinding, list: readonly KnownFinding[]): boolean {
  return list.some((other) =>
    other.code === finding.code && other.certificate === finding.certificate &&
    RANK[other.severity] >= RANK[finding.severity]
  );
}

function relief(result: Result, told: readonly KnownFinding[], hasNew: boolean): News | undefined {
  const present = problemsOf(result).map(knownFinding);
  const eased = told.filter((finding) => !isAmong(finding, present));
  if (eased.length === 0) return undefined;
  const codes = listed([...new Set(eased.map(({ code }) => code))]);
  if (result.status === "ok") return { kind: "recovered", message: `Ok again, after ${codes}` };
  // One problem that turns into another, as expiry.soon does into expiry.expired, is no relief.
  const isBetter = told.some(({ severity }) => RANK[severity] > RANK[result.status]);
  if (hasNew && !isBetter) return undefined;
  const remaining = listed([...new Set(present.map(({ code }) => code))]);
  const message = `Better, after ${codes}, but still ${result.status}: ${remaining}`;
  return { kind: "improved", message };
}

function replacement(old?: KnownCertificate, current?: KnownCertificate): News | undefined {
  if (!old || !current || old.sha256 === current.sha256) return undefined;
  const kept = new Set(current.names.map((name) => name.toLowerCase()));
  const lost = old.names.filter((name) => !kept.has(name.toLowerCase()));
  const notable = [
    old.issuer !== current.issuer && `has another issuer, ${current.issuer} (was ${old.issuer})`,
    lost.length > 0 && `no longer names ${listed(lost)}`,
    Date.parse(current.notAfter) < Date.parse(old.notAfter) && "ends sooner than the old one",
  ].filter(Boolean);
  const end = `valid until ${readableTime(current.notAfter)}`;
  if (notable.length === 0) return { kind: "renewed", message: `Certificate renewed, ${end}` };
  const message = `Certificate replaced: the new one, ${end}, ${notable.join(", and ")}`;
  return { kind: "replaced", message };
}

function countdown(
  result: Result,
  before: KnownTarget,
  after: KnownTarget,
  now: string,
): News | undefined {
  const { expiresAt } = result;
  const crossed = (after.countdown ?? Infinity) < (before.countdown ?? Infinity);
  const isSame = before.certificate?.sha256 === after.certificate?.sha256;
  if (!crossed || !isSame || !expiresAt || new Date(expiresAt) < new Date(now)) return undefined;
  const ending = result.path.find(({ notAfter }) => notAfter === expiresAt) ?? leafOf(result);
  if (!ending) return undefined;
  // A certificate that lives for days crosses the marks in good health, every week.
  const isShortLived = Date.parse(expiresAt) - Date.parse(ending.notBefore) <= SHORT_LIFETIME;
  const soon = result.findings.find(({ code }) => code === "expiry.soon");
  if (soon ? soon.ignored : isShortLived) return undefined;
  const when = `${relativeTime(expiresAt, now)}, at ${readableTime(expiresAt)}`;
  return { kind: "countdown", message: `Certificate ${ending.label} expires ${when}` };
}
