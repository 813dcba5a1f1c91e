// Many results: a table, worst and soonest first, then the causes and the totals.

import { count } from "../../base/text.ts";
import { entryOf } from "../../diagnose/catalogue/mod.ts";
import type { Finding, Report, Result } from "../../diagnose/result.ts";
import { labelsText } from "../labels.ts";
import {
  type Cause,
  causeLine,
  commonCauses,
  daysLeft,
  problemsOf,
  totals,
  worstFirst,
} from "../overview.ts";
import { columns, fieldLines, paint, section, type TextStyle, wrapped } from "./layout.ts";

const MAX_INPUT_FAULTS = 20;

export function tableLines(report: Report, style: TextStyle): string[] {
  const results = worstFirst(report.results);
  const hasLabels = results.some((result) => labelsText(result));
  const rows = results.map((result) => [
    result.status.toUpperCase(),
    result.id,
    daysCell(result, report.checkedAt),
    [...new Set(problemsOf(result).map(({ code }) => code))].join(" "),
    labelsText(result),
  ]);
  const heading = ["STATUS", "TARGET", "DAYS", "FINDINGS", hasLabels ? "LABELS" : ""];
  return rows.length === 0 ? [] : columns([heading, ...rows], (cell, column, row) => {
    const result = results[row - 1];
    if (!result) return paint(cell, "strong", style);
    return column === 0 ? paint(cell, result.status, style) : cell;
  });
}

function daysCell(result: Result, now: string): string {
  const days = daysLeft(result, now);
  return (days === undefined ? "-" : `${days < 0 ? "-" : ""}${Math.floor(Math.abs(days))}`)
    .padStart(4);
}

export function causeLines(report: Report, style: TextStyle): string[] {
  const body = commonCauses(report).flatMap((cause, index) => {
    const findings = cause.results.flatMap(problemsOf).filter(({ code }) => code === cause.code);
    return [
      ...index > 0 ? [""] : [],
      ...wrapped("  ", causeLine(cause), 4),
      ...evidenceLines(cause, findings),
      ...fieldLines([["Fix:", fixOf(cause, findings)]], 4, 5),
    ];
  });
  return section("Causes", body, style);
}

/** Where the findings differ, the cause is only a title. Bad lines have no other place to be named. */
function evidenceLines({ code }: Cause, findings: readonly Finding[]): string[] {
  const messages = [...new Set(findings.map(({ message }) => message))];
  if (messages.length < 2) return [];
  if (code !== "input.invalid") return wrapped("    ", `For example: ${messages[0]}`);
  return messages.slice(0, MAX_INPUT_FAULTS).flatMap((message) => wrapped("    ", message, 6));
}

/** The findings' own fix where they agree, else the one for any finding of this code. */
function fixOf({ code }: Cause, findings: readonly Finding[]): string {
  const [fix, other] = new Set(findings.map((finding) => finding.fix));
  return fix && !other ? fix : entryOf(code).fix;
}

export function totalsLine(report: Report): string {
  const { total, closed } = report.summary;
  const results = total > 0 ? `${count(total, "result")}: ${totals(report)}` : "No results";
  return `${results}${closed > 0 ? `; ${count(closed, "closed port")}` : ""}`;
}
