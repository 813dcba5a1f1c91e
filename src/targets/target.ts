import type { StartTlsProtocol } from "../net/starttls/mod.ts";

export type Labels = Readonly<Record<string, string>>;

/** Options that an inventory sets for one row, as its cells spell them. */
export interface Settings {
  readonly servername?: string;
  readonly ca?: readonly string[];
  readonly warn?: string;
  readonly critical?: string;
  readonly ignore?: readonly string[];
  readonly pin?: readonly string[];
}

/** One service to check. */
export interface Target {
  /** As the user gave it, less any credentials. `ADDRESS:PORT` for a member of a range. */
  readonly text: string;
  /** `text`, with the port where that came from elsewhere. */
  readonly id: string;
  /** A name in lower-case A-labels, with its trailing dot if it had one, or a bare address. */
  readonly host: string;
  readonly port: number;
  readonly scheme?: string;
  readonly starttls?: StartTlsProtocol;
  /** Nobody said that something listens here, so a closed port is no alarm. */
  readonly inRange?: true;
  readonly labels: Labels;
  readonly settings: Settings;
  /** `FILE:LINE` */
  readonly origin?: string;
}

/** What stood in a target's place and cannot be read. */
export interface InvalidTarget {
  readonly text: string;
  /** Names the file and line, where there is one. */
  readonly error: string;
  readonly labels: Labels;
}

export type TargetEntry = Target | InvalidTarget;

export function isInvalid(entry: TargetEntry): entry is InvalidTarget {
  return "error" in entry;
}
