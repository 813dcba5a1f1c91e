import { DAY, HOUR, MINUTE, SECOND } from "./time.ts";

const UNITS: Readonly<Record<string, number>> = {
  ms: 1,
  s: SECOND,
  m: MINUTE,
  h: HOUR,
  d: DAY,
  w: 7 * DAY,
};

/** Milliseconds for `500ms`, `10s`, `5m`, `12h`, `30d` or `2w`; a bare number is of `bareUnit`. */
export function parseDuration(text: string, bareUnit: number): number | undefined {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(ms|[smhdw])?$/.exec(text.trim()) ?? [];
  return amount === undefined ? undefined : Number(amount) * (UNITS[unit ?? ""] ?? bareUnit);
}
