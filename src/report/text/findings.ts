import { entryOf, type FindingCode } from "../../diagnose/catalogue/mod.ts";
import type { Finding } from "../../diagnose/result.ts";
import { fieldLines, paint, type TextStyle, wrapped } from "./layout.ts";

export function findingLines(findings: readonly Finding[], style: TextStyle): string[] {
  return findings.flatMap(({ code, severity, message, fix, ignored }, index) => {
    const isProblem = severity !== "info";
    return [
      ...index > 0 ? [""] : [],
      `  ${paint(severity.toUpperCase(), severity, style)} ${code}${ignored ? " (ignored)" : ""}`,
      ...wrapped("    ", message),
      ...fieldLines(
        [
          ["Breaks:", isProblem && entryOf(code).breaks],
          ["Fix:", (isProblem || style.verbose) && fix],
        ],
        4,
        8,
      ),
    ];
  });
}

/** The page that `explain` prints. */
export function explanationLines(code: FindingCode, style: TextStyle): string[] {
  const { title, severity, meaning, breaks, fix } = entryOf(code);
  const part = (
    heading: string,
    text: string,
  ): string[] => ["", paint(heading, "strong", style), ...wrapped("  ", text)];
  return [
    `${paint(code, "strong", style)} (${paint(severity, severity, style)})`,
    ...wrapped("  ", title),
    ...part("What it means", meaning),
    ...part("Who it breaks", breaks),
    ...part("How to fix it", fix),
  ];
}
