// Whether a file is a table, and where its header is.

import { InputError } from "../../base/errors.ts";
import { parseSyntax } from "../syntax.ts";
import { isTargetColumn } from "./columns.ts";
import { readCells } from "./records.ts";

const DELIMITERS = [",", ";", "\t", "|"];

export interface Header {
  /** Its line, from 0. */
  readonly index: number;
  readonly delimiter: string;
  readonly names: readonly string[];
}

/** The first of `lines` that names a target column. One with other columns beats a bare "Host". */
export function findHeader(lines: readonly string[], name: string): Header | undefined {
  const declared = lines.map(declaredDelimiter).find(Boolean);
  const candidates = lines.flatMap((line, index) =>
    (declared ? [declared] : DELIMITERS)
      .map((delimiter) => ({ index, delimiter, names: readCells(line, delimiter) ?? [] }))
      .filter(({ names }) => isHeader(names))
      .sort((a, b) => b.names.length - a.names.length)
  );
  const wide = candidates.find(({ names }) => names.filter(Boolean).length > 1);
  const [bare] = candidates;
  if (wide || !bare) return wide;
  // In a plain list, "target" below other hosts is a host too.
  const followsHosts = lines.slice(0, bare.index).some((line) => isTarget(line));
  return followsHosts && !/\.[ct]sv$/i.test(name) ? undefined : bare;
}

/** Excel's `sep=;`, which has gained quotes and empty cells if it was saved as a row. */
export function declaredDelimiter(line: string): string | undefined {
  return line.match(/^"?sep=([^"])"?[\s,;]*$/i)?.[1];
}

function isHeader(cells: readonly string[]): boolean {
  // A lone "#" heads a column of row numbers.
  const isComment = /^#./.test(cells[0] ?? "");
  return !isComment && cells.some(isTargetColumn);
}

export function isTarget(text: string): boolean {
  try {
    parseSyntax(text);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
