import type { Report, Result } from "../diagnose/result.ts";

/** JSON leaves these raw, and a terminal would act on them. A parser reads the same text back. */
const STEERING = /[\x7f-\x9f\u{61c}\u{200e}\u{200f}\u{2028}-\u{202e}\u{2066}-\u{2069}]/gu;

function stringify(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent)
    .replace(
      STEERING,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
}

/** One result is indented for reading; several take a line each, which keeps a large report small. */
export function* renderJson(report: Report): Generator<string> {
  const { results, ...head } = report;
  if (results.length <= 1) {
    yield `${stringify(report, 2)}\n`;
    return;
  }
  yield `${stringify(head).slice(0, -1)},"results":[\n`;
  for (const [index, result] of results.entries()) {
    yield `${stringify(result)}${index < results.length - 1 ? "," : ""}\n`;
  }
  yield "]}\n";
}

export function ndjsonLine(result: Result): string {
  return `${stringify(result)}\n`;
}
