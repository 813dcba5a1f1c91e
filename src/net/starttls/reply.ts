// The numbered replies of SMTP (RFC 5321 section 4.2) and FTP (RFC 959 section 4.2).

import { type Dialogue, quote, Refusal } from "../dialogue.ts";

export interface Reply {
  readonly code: number;
  readonly lines: readonly string[];
}

/** Reads a reply of one line or many. FTP puts no code on the lines between the first and last. */
export async function readReply(dialogue: Dialogue): Promise<Reply> {
  const code = new TextDecoder().decode(await dialogue.peek(3));
  if (!/^[1-5]\d\d$/.test(code)) throw dialogue.unexpected();
  const lines = [];
  while (true) {
    const line = await dialogue.line();
    lines.push(line);
    const isLast = lines.length === 1 ? line[3] !== "-" : `${line} `.startsWith(`${code} `);
    if (isLast) return { code: Number(code), lines };
  }
}

export async function command(dialogue: Dialogue, line: string): Promise<Reply> {
  await dialogue.send(`${line}\r\n`);
  return readReply(dialogue);
}

/** A code from 400 to 499 means "not now" in both protocols. */
export function refusal(lead: string, { code, lines }: Reply): Refusal {
  return new Refusal(`${lead} ${quote(lines.join(" "))}`, code >= 400 && code < 500);
}
