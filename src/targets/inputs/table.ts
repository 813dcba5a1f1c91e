// Inventories: CSV and TSV, as spreadsheets and PowerShell save them.

import { dirname, isAbsolute, join } from "node:path";
import { statOf } from "../../base/files.ts";
import { Memo } from "../../base/memo.ts";
import type { Row } from "../row.ts";
import { type Column, isTargetColumn, toColumns, toRow } from "./columns.ts";
import { declaredDelimiter, findHeader, type Header, isTarget } from "./header.ts";
import { readRecords } from "./records.ts";

const MAX_REMEMBERED_PATHS = 1000;

/** The rows below the header, or nothing if none of the first `headLines` lines is a header. */
export function readTable(
  lines: readonly string[],
  name: string,
  headLines: number,
): Row[] | undefined {
  const header = findHeader(lines.slice(0, headLines), name);
  return header && readRows(lines, name, header).map(caPathsBeside(name));
}

function readRows(lines: readonly string[], name: string, header: Header): Row[] {
  let columns = toColumns(header.names);
  const rows: Row[] = [];
  for (const { index, cells } of readRecords(lines, header.delimiter)) {
    const line = lines[index] ?? "";
    const origin = `${name}:${index + 1}`;
    if (isFiller(line, cells, columns)) continue;
    if (index <= header.index) {
      // A title is skipped. A host is not: sorting a sheet can move its header down.
      const row = toRow(columns, cells ?? []);
      if (!/[.:]/.test(row.text) || !isTarget(row.text)) continue;
      rows.push({
        ...row,
        origin,
        fault: `it stands above the header on line ${header.index + 1}`,
      });
    } else if (!cells) {
      rows.push({ text: "", origin, fault: "a quote is opened and not closed" });
    } else if (repeatsHeader(cells, columns)) {
      columns = toColumns(cells);
    } else {
      rows.push({ ...toRow(columns, cells), origin });
    }
  }
  return rows;
}

/** An empty row, a comment (PowerShell's `#TYPE` is one), or a `sep=` line. */
function isFiller(
  line: string,
  cells: readonly string[] = [line],
  columns: readonly Column[],
): boolean {
  if (!cells.some(Boolean) || declaredDelimiter(line)) return true;
  if (!cells[0]?.startsWith("#")) return false;
  // Under a label's header, "#1042" or "#ops" is a value, and its row has a target.
  return isTargetColumn(columns[0]?.key ?? "") || !isTarget(toRow(columns, cells).text) ||
    cells[0].startsWith("# ");
}

/** Files that were joined each bring their header, perhaps in another order. */
function repeatsHeader(cells: readonly string[], columns: readonly Column[]): boolean {
  if (!cells.some(isTargetColumn)) return false;
  return toColumns(cells).every(({ key }) => key === "" || columns.some((c) => c.key === key));
}

/** A `ca` path is looked for beside the inventory first, so that it works from any folder. */
function caPathsBeside(inventory: string): (row: Row) => Row {
  const located = new Memo<{ path: string }>(MAX_REMEMBERED_PATHS);
  const locate = (path: string): string =>
    located.get(path, () => {
      const beside = join(dirname(inventory), path);
      return { path: path !== "system" && !isAbsolute(path) && statOf(beside) ? beside : path };
    }).path;
  return (row) => {
    const ca = row.settings?.ca?.map(locate);
    return ca ? { ...row, settings: { ...row.settings, ca } } : row;
  };
}
