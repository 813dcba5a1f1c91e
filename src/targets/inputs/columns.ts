// What the columns of an inventory mean.

import { InputError } from "../../base/errors.ts";
import { parsePort } from "../../net/host.ts";
import { parseStartTls, type StartTlsProtocol } from "../../net/starttls/mod.ts";
import type { Row } from "../row.ts";
import { withoutCredentials } from "../syntax.ts";
import type { Labels, Settings } from "../target.ts";

/** Where a row fills several, the first of these is its target and the others are labels. */
const TARGET_COLUMNS = ["target", "host", "fqdn", "hostname", "url"];
const OPTION_COLUMNS = [
  "port",
  "servername",
  "starttls",
  "ca",
  "warn",
  "critical",
  "ignore",
  "pin",
];

export interface Column {
  /** The header in lower case: the name of its label. */
  readonly name: string;
  /** The same without separators, so that "Host Name" is `hostname`. */
  readonly key: string;
}

interface Cell extends Column {
  readonly value: string;
}

function keyOf(header: string): string {
  return header.toLowerCase().replace(/[\s_-]/g, "");
}

export function isTargetColumn(header: string): boolean {
  return TARGET_COLUMNS.includes(keyOf(header));
}

/** A column with no header, or with that of an earlier one, is told apart by a number. */
export function toColumns(headers: readonly string[]): Column[] {
  const seen = new Map<string, number>();
  return headers.map((header, index) => {
    const name = header.toLowerCase().replace(/\s+/g, " ") || `column ${index + 1}`;
    const times = (seen.get(name) ?? 0) + 1;
    seen.set(name, times);
    return { name: times > 1 ? `${name} ${times}` : name, key: keyOf(header) };
  });
}

export function toRow(columns: readonly Column[], values: readonly string[]): Row {
  const cells = columns
    .map((column, index) => ({ ...column, value: values[index] ?? "" }))
    .filter(({ value }) => value !== "");
  const [target] = TARGET_COLUMNS.flatMap((key) => cells.filter((cell) => cell.key === key));
  const row = { text: target?.value ?? "", labels: toLabels(cells.filter((c) => c !== target)) };
  if (values.slice(columns.length).some(Boolean)) {
    return {
      ...row,
      fault: "it has more cells than the header; quote a cell that holds a separator",
    };
  }
  try {
    const ports = valuesOf(cells, "port").flatMap(parsePortCell);
    const starttls = parseStartTlsCell(soleValue(cells, "starttls"));
    return {
      ...row,
      ports: ports.length ? ports : undefined,
      starttls,
      settings: toSettings(cells),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...row, fault: error.message };
  }
}

/** Sorted, so that the order of the columns changes no report. */
function toLabels(cells: readonly Cell[]): Labels {
  return Object.fromEntries(
    cells
      .filter(({ key }) => !OPTION_COLUMNS.includes(key))
      .sort((a, b) => a.name < b.name ? -1 : 1)
      .map(({ name, value }) => [name, isTargetColumn(name) ? withoutCredentials(value) : value]),
  );
}

function toSettings(cells: readonly Cell[]): Settings {
  const list = (key: string, separator: RegExp): string[] =>
    valuesOf(cells, key).flatMap((value) => split(value, separator));
  const settings = {
    servername: soleValue(cells, "servername"),
    ca: list("ca", /[;\n]/),
    warn: soleValue(cells, "warn"),
    critical: soleValue(cells, "critical"),
    ignore: list("ignore", /[,;\s]/),
    pin: list("pin", /[,;\s]/),
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value?.length));
}

function valuesOf(cells: readonly Cell[], key: string): string[] {
  return cells.filter((cell) => cell.key === key).map(({ value }) => value);
}

function soleValue(cells: readonly Cell[], key: string): string | undefined {
  const [value, other] = new Set(valuesOf(cells, key));
  if (other === undefined) return value;
  throw new InputError(`its two ${key} columns disagree`);
}

function split(text: string, separator: RegExp): string[] {
  return text.split(separator).map((item) => item.trim()).filter(Boolean);
}

/** A spreadsheet may have formatted the port as a number: 443.00, or 8,443. */
function parsePortCell(cell: string): number[] {
  const text = cell.replace(/^'|[.,]00?$/g, "");
  const [, thousands, rest] = text.match(/^(\d\d?)[,\s](\d{3})$/) ?? [];
  if (Number(`${thousands}${rest}`) < 2 ** 16) {
    const choices = `${thousands}${rest} or "${thousands}; ${rest}"`;
    throw new InputError(`the port "${cell}" may be one port or two; write ${choices}`);
  }
  const items = split(text, /[,;\s]/);
  return (items.length ? items : [cell]).map((item) => parsePort(item.replace(/\/tcp$/i, "")));
}

function parseStartTlsCell(cell: string | undefined): StartTlsProtocol | null | undefined {
  if (cell === undefined) return undefined;
  return /^(?:none|no|false|off|-)$/i.test(cell) ? null : parseStartTls(cell);
}
