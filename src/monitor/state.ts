// The state file's format. Every later release must open it: see docs/monitoring.md.

import { InputError } from "../base/errors.ts";
import { decodeSavedText } from "../base/saved_text.ts";
import { type Change, CHANGE_KINDS } from "../diagnose/change.ts";

const VERSION = 1;

export interface KnownFinding {
  /** Any text, since another release may have other codes. */
  readonly code: string;
  readonly severity: "warning" | "critical";
  readonly certificate?: string;
}

export interface KnownCertificate {
  readonly sha256: string;
  readonly issuer: string;
  readonly names: readonly string[];
  readonly notAfter: string;
}

export interface KnownTarget {
  readonly id: string;
  /** When the run that saw this started, by the wall clock. */
  readonly seenAt: string;
  /** The problems when a certificate was last seen. */
  readonly findings: readonly KnownFinding[];
  /** The problems of the last run, if that saw no certificate. */
  readonly outage?: readonly KnownFinding[];
  readonly certificate?: KnownCertificate;
  /** The last of the marks of 14, 7, 3 and 1 days that the expiry has crossed. */
  readonly countdown?: number;
}

export interface DatedChange extends Change {
  readonly seenAt: string;
}

export interface State {
  readonly targets: readonly KnownTarget[];
  /** Changes that were printed, and that the webhook has yet to accept. Oldest first. */
  readonly pending: readonly DatedChange[];
}

export const EMPTY_STATE: State = { targets: [], pending: [] };

/** One entry a line, so that `grep` and `diff` work on it. */
export function formatState({ targets, pending }: State): string {
  const list = (entries: readonly object[]): string =>
    `[${entries.map((entry) => `\n  ${JSON.stringify(entry)}`).join(",")}\n]`;
  return `{"version": ${VERSION}, "targets": ${list(targets)}, "pending": ${list(pending)}}\n`;
}

/** An empty file, as `touch` and `mktemp` leave it, is a state with nothing in it. */
export function parseState(bytes: Uint8Array): State {
  if (bytes.length === 0) return EMPTY_STATE;
  const value = parseJson(decodeSavedText(bytes));
  const version = isObject(value) ? value.version : undefined;
  if (typeof version === "number" && version > VERSION) {
    throw new InputError(
      `a newer release wrote it (format ${version}; this release reads format ${VERSION})`,
    );
  }
  const fault = STATE(value, "");
  if (fault === undefined) return value as State;
  throw new InputError(`it is damaged or no state file (${fault || "."} is missing or wrong)`);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message would quote the file, which may be some other, secret one.
    throw new InputError("it is damaged or no state file (it is not JSON)");
  }
}

/** Gives the place of the first fault in a value, if it has one. */
type Shape = (value: unknown, place: string) => string | undefined;

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function where(holds: (value: unknown) => boolean): Shape {
  return (value, place) => holds(value) ? undefined : place;
}

function oneOf(...choices: readonly unknown[]): Shape {
  return where((value) => choices.includes(value));
}

function optional(shape: Shape): Shape {
  return (value, place) => value === undefined ? undefined : shape(value, place);
}

function listOf(shape: Shape): Shape {
  return (value, place) =>
    Array.isArray(value)
      ? value.map((item, index) => shape(item, `${place}[${index}]`)).find(Boolean)
      : place;
}

function objectOf(members: Record<string, Shape>): Shape {
  return (value, place) =>
    isObject(value)
      ? Object.entries(members).map(([name, shape]) => shape(value[name], `${place}.${name}`))
        .find(Boolean)
      : place;
}

const TEXT = where((value) => typeof value === "string");
const TIME = where((value) => typeof value === "string" && !Number.isNaN(Date.parse(value)));
const FINDINGS = listOf(
  objectOf({ code: TEXT, severity: oneOf("warning", "critical"), certificate: optional(TEXT) }),
);
const CERTIFICATE = objectOf({ sha256: TEXT, issuer: TEXT, names: listOf(TEXT), notAfter: TIME });
const STATE = objectOf({
  version: oneOf(VERSION),
  targets: listOf(objectOf({
    id: TEXT,
    seenAt: TIME,
    findings: FINDINGS,
    outage: optional(FINDINGS),
    certificate: optional(CERTIFICATE),
    countdown: optional(where(Number.isInteger)),
  })),
  pending: listOf(
    objectOf({ id: TEXT, target: TEXT, kind: oneOf(...CHANGE_KINDS), message: TEXT, seenAt: TIME }),
  ),
});
