import { parseDuration } from "../base/duration.ts";
import { InputError } from "../base/errors.ts";
import { DAY } from "../base/time.ts";

/** How long before the end to speak up, given the whole lifetime; both in milliseconds. */
export type Threshold = (lifetime: number) => number;

export interface Thresholds {
  readonly warn?: Threshold;
  readonly critical?: Threshold;
}

const DEFAULT_WARN: Threshold = (lifetime) => Math.min(30 * DAY, lifetime / 4);
const DEFAULT_CRITICAL: Threshold = (lifetime) => Math.min(7 * DAY, lifetime / 10);

/** `30` (days), `12h`, `2w`, or `25%` of the lifetime. */
export function parseThreshold(text: string): Threshold {
  const percent = Number(/^(\d+(?:\.\d+)?) ?%$/.exec(text.trim())?.[1]);
  if (percent <= 100) return (lifetime) => lifetime * percent / 100;
  const span = parseDuration(text, DAY);
  if (span !== undefined) return () => span;
  throw new InputError(`Cannot use the threshold "${text}": write days (30), 12h, 2w or 25%`);
}

/** The severity of the time that is left, and the threshold that it is under. */
export function crossed(
  left: number,
  lifetime: number,
  { warn = DEFAULT_WARN, critical }: Thresholds,
): { severity: "warning" | "critical"; threshold: number } | undefined {
  const warning = warn(lifetime);
  // Whoever asks to be warned late does not want an alarm before that.
  const alarm = critical?.(lifetime) ?? Math.min(DEFAULT_CRITICAL(lifetime), warning);
  if (left < alarm) return { severity: "critical", threshold: alarm };
  return left < warning ? { severity: "warning", threshold: warning } : undefined;
}
