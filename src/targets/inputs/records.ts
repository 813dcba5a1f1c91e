import { CsvError, type Options, parse } from "csv-parse/sync";

/** The parser takes this many lines at a time, so a row may span no more. */
const MAX_ROW_LINES = 200;

export interface CsvRecord {
  /** Where the record starts, from 0. */
  readonly index: number;
  /** Absent where a quote is opened and never closed. */
  readonly cells?: readonly string[];
}

/** Splits lines into cells. A stray quote costs its own line at most, never those that follow. */
export function readRecords(lines: readonly string[], delimiter: string): CsvRecord[] {
  const records: CsvRecord[] = [];
  let next = 0;
  while (next < lines.length) {
    const start = next;
    tryParse(lines.slice(start, start + MAX_ROW_LINES), {
      delimiter,
      on_record(cells, read): null {
        records.push({ index: next, cells: cells.map(tidy) });
        next = start + read.lines;
        return null;
      },
    });
    if (next > start) continue;
    records.push({ index: next, cells: readCells(lines[next] ?? "", delimiter) });
    next++;
  }
  return records;
}

/** One line by itself, where a quote inside a cell is only a quote. */
export function readCells(line: string, delimiter: string): string[] | undefined {
  return tryParse([line], { delimiter, relax_quotes: true })?.[0]?.map(tidy);
}

function tryParse(lines: readonly string[], options: Options): string[][] | undefined {
  try {
    const lenient = { record_delimiter: "\n", relax_column_count: true, trim: true };
    return parse(`${lines.join("\n")}\n`, { ...lenient, ...options });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
}

/** Spreadsheets are told that a cell is text by `="443"`. */
function tidy(cell: string): string {
  return cell.trim().replace(/^="([^"]*)"$/, "$1");
}
