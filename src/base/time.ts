import { count } from "./text.ts";

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** RFC 3339 in UTC, to the second: the form of every time in JSON. */
export function rfc3339(time: Date): string {
  return `${time.toISOString().slice(0, -".000Z".length)}Z`;
}

/** "2030-01-31 12:00:00 UTC", for sentences. */
export function readableTime(time: Date | string): string {
  return rfc3339(new Date(time)).replace("T", " ").replace("Z", " UTC");
}

/** A length of time in whole units, rounded down: "12 days", "30 hours". The sign is dropped. */
export function readableSpan(milliseconds: number): string {
  const span = Math.abs(milliseconds);
  if (span >= 2 * DAY) return count(Math.floor(span / DAY), "day");
  if (span >= 2 * HOUR) return count(Math.floor(span / HOUR), "hour");
  if (span >= 2 * MINUTE) return count(Math.floor(span / MINUTE), "minute");
  return count(Math.floor(span / SECOND), "second");
}

/** "in 12 days" or "5 days ago", as seen from `now`. */
export function relativeTime(time: Date | string, now: Date | string): string {
  const ahead = new Date(time).getTime() - new Date(now).getTime();
  return ahead >= 0 ? `in ${readableSpan(ahead)}` : `${readableSpan(ahead)} ago`;
}
