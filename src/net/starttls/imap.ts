import { quote, Refusal } from "../dialogue.ts";
import type { Dialect } from "./dialect.ts";

/** RFC 9051 section 6.2.1. */
export const imap: Dialect = {
  title: "IMAP",
  port: 143,
  async negotiate(dialogue) {
    await dialogue.expect("*".charCodeAt(0));
    const greeting = `*${await dialogue.line()}`;
    if (!/^\* OK\b/i.test(greeting)) throw refusal("greeted us with", greeting);
    await dialogue.send("a1 STARTTLS\r\n");
    let answer;
    // Untagged lines may come first. Of those, BYE and BAD are the last word.
    do answer = await dialogue.line(); while (!/^(?:a1|\* BYE|\* BAD)\b/i.test(answer));
    if (!/^a1 OK\b/i.test(answer)) throw refusal("answered STARTTLS with", answer);
  },
};

function refusal(lead: string, line: string): Refusal {
  return new Refusal(`${lead} ${quote(line)}`, /^\* BYE|\[UNAVAILABLE\]/i.test(line));
}
