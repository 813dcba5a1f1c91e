import type { Dialect } from "./dialect.ts";
import { command, readReply, refusal } from "./reply.ts";

/** Strict servers want a name with a dot, and this one claims to be no real host (RFC 2606). */
const CLIENT_NAME = "tlsdoctor.invalid";

/** RFC 3207. */
export const smtp: Dialect = {
  title: "SMTP",
  port: 25,
  schemes: { submission: 587 },
  async negotiate(dialogue) {
    const greeting = await readReply(dialogue);
    if (greeting.code !== 220) throw refusal("greeted us with", greeting);
    const hello = await command(dialogue, `EHLO ${CLIENT_NAME}`);
    if (hello.code !== 250) throw refusal("answered EHLO with", hello);
    // Asked even where it is not offered, since the answer says why.
    const answer = await command(dialogue, "STARTTLS");
    if (answer.code === 220) return;
    const offered = hello.lines.some((line) => /^250.STARTTLS\b/i.test(line));
    const lead = offered
      ? "answered STARTTLS with"
      : "does not offer STARTTLS, and answered it with";
    throw refusal(lead, answer);
  },
};
