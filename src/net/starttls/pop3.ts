import { type Dialogue, quote, Refusal } from "../dialogue.ts";
import type { Dialect } from "./dialect.ts";

/** RFC 2595 section 4. */
export const pop3: Dialect = {
  title: "POP3",
  aliases: ["pop"],
  port: 110,
  async negotiate(dialogue) {
    await expectOk(dialogue, "greeted us with");
    await dialogue.send("STLS\r\n");
    await expectOk(dialogue, "answered STLS with");
  },
};

async function expectOk(dialogue: Dialogue, lead: string): Promise<void> {
  const line = await dialogue.line();
  if (/^\+OK/i.test(line)) return;
  if (!/^-ERR/i.test(line)) throw dialogue.unexpected();
  throw new Refusal(`${lead} ${quote(line)}`, line.includes("[SYS/TEMP]"));
}
