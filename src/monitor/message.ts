// What the webhook is sent: `text` for people, and the same changes as data for programs.

import { clipped, linesWithin } from "../base/clip.ts";
import { count, listed, printable } from "../base/text.ts";
import { readableTime } from "../base/time.ts";
import type { Report, Result } from "../diagnose/result.ts";
import { causeLine, commonCauses, INTERRUPTED, totals } from "../report/overview.ts";
import type { DatedChange } from "./state.ts";

/** Below the 16,383 characters of one Mattermost post. */
const MAX_TEXT_BYTES = 12_000;
const MAX_LINE_LENGTH = 500;
const MAX_SITES_A_LINE = 5;
/** With more changes than this, their common causes come first. */
const FEW_CHANGES = 10;

export interface Message extends Pick<Report, "schema" | "checkedAt" | "status" | "summary"> {
  readonly text: string;
  readonly interrupted?: true;
  readonly changes: readonly (DatedChange & Partial<Pick<Result, "labels">>)[];
}

/** `late` are the changes of earlier runs that did not get through. */
export function composeMessage(
  report: Report,
  late: readonly DatedChange[],
  fresh: readonly DatedChange[],
): Message {
  const { schema, checkedAt, status, summary, interrupted } = report;
  const labels = new Map(report.results.map((result) => [result.id, result.labels]));
  const changes = [...late, ...fresh].map((change) => ({
    ...change,
    labels: labels.get(change.id),
  }));
  const heading = `tlsdoctor: ${count(changes.length, "change")}; now ${totals(report)}`;
  const lines = [
    ...interrupted ? [INTERRUPTED] : [],
    ...changes.length > FEW_CHANGES ? causeLines(report, changes) : [],
    ...changeLines(fresh, () => ""),
    ...changeLines(late, ({ seenAt }) => `Earlier, at ${readableTime(seenAt)}, `),
  ].map((line) => `• ${disarmed(clipped(line, MAX_LINE_LENGTH))}`);
  const text = [heading, ...linesWithin(lines, MAX_TEXT_BYTES)].join("\n");
  return { text, schema, checkedAt, status, summary, interrupted, changes };
}

function causeLines(report: Report, changes: readonly DatedChange[]): string[] {
  const ids = new Set(changes.filter(({ kind }) => kind === "problem").map(({ id }) => id));
  const results = report.results.filter(({ id }) => ids.has(id));
  return commonCauses({ ...report, results })
    .filter((cause) => cause.results.length > 1).map((cause) => unlinked(causeLine(cause)));
}

/** Sites with the same news share a line. */
function changeLines(
  changes: readonly DatedChange[],
  prefix: (change: DatedChange) => string,
): string[] {
  const groups = Map.groupBy(changes, ({ seenAt, message }) => `${seenAt} ${message}`);
  return [...groups.values()].flatMap((group) => {
    const sites = listed(group.map(({ id }) => id), MAX_SITES_A_LINE);
    return group.slice(0, 1).map((first) => `${prefix(first)}${sites}: ${unlinked(first.message)}`);
  });
}

/** Slack has no escape for its markup, so those characters give way to ones that look the same. */
const STAND_INS: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  "*": "∗",
  "_": "＿",
  "~": "∼",
  "`": "ˋ",
  "$": "＄",
};
const MARKUP = /[&<>*~`$]|(?<![a-z0-9])_|_(?![a-z0-9])/gi;
/** The start of a mention, an escape, a link or an emoji: a zero-width space breaks it. */
const TRIGGER = /[@\\]|\](?=[(\[])|(?<![\w:]):(?=[\w+-]+:)/g;

/** A URL from a certificate is not to be clicked or previewed. The user's own targets may be. */
function unlinked(text: string): string {
  return text.replaceAll("://", ":∕∕");
}

function disarmed(text: string): string {
  return printable(text).replace(TRIGGER, "$&\u200b")
    .replace(MARKUP, (character) => STAND_INS[character] ?? character);
}
