// Real shells, and a real pseudo-terminal from `script`.

import assert from "node:assert/strict";
import { CLEAN_ENV, DENO_ARGS, tlsdoctor } from "../support/cli.ts";
import { execute, run, scratch } from "../support/process.ts";
import { silentServer } from "../support/sites.ts";

Deno.test("colour and the progress line show on a terminal only, and NO_COLOR is honoured", async () => {
  using silent = silentServer();
  const target = `127.0.0.1:${silent.port}`;
  const command = [
    Deno.execPath(),
    ...DENO_ARGS,
    target,
    target,
    "--timeout",
    "1",
    "--retries",
    "0",
  ].join(" ");
  const env = { ...CLEAN_ENV, TERM: "xterm", NO_COLOR: "" };
  const onTerminal = async (more) =>
    (await execute("script", ["-qc", command, "/dev/null"], { env: { ...env, ...more } })).stdout;
  const [red, progress] = ["\x1b[1;31mCRITICAL", "0 of 2"];
  const shown = (text) => [text.includes(red), text.includes(progress)];
  assert.deepEqual(shown(await onTerminal()), [true, true]);
  assert.deepEqual(shown(await onTerminal({ NO_COLOR: "1" })), [false, true]);
  assert.deepEqual(shown((await execute("sh", ["-c", `${command} 2>&1`], { env })).stdout), [
    false,
    false,
  ]);
});

/** What each shell offers for the last word of a line. */
const COMPLETERS = {
  bash: (script, line) =>
    run("bash", [
      "-c",
      `. ${script}; COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _tlsdoctor; echo "\${COMPREPLY[@]}"`,
    ]),
  fish: (script, line) =>
    run("fish", ["--no-config", "-c", `source ${script}; complete -C '${line}'`]),
  // zsh completes only in its line editor: Tab, then Ctrl-A and "echo" to print the line.
  zsh: (script, line) =>
    run("zsh", [
      "-fc",
      `zmodload zsh/zpty; zpty shell zsh -fi
      zpty -w shell "bindkey -e; autoload compinit; compinit -u -D; . ${script}; echo RE''ADY"
      zpty -r shell seen '*READY*'
      zpty -w shell $'${line}\\t DO""NE\\x01echo '
      zpty -r shell seen '*DONE*'; print -r -- "\${seen##*$'\\n'}"; zpty -d shell`,
    ]),
};

for (const [shell, complete] of Object.entries(COMPLETERS)) {
  Deno.test(`${shell} completes commands, options, their values and codes`, async () => {
    using folder = scratch();
    const script = folder.write("completion", (await tlsdoctor(["completion", shell])).stdout);
    const cases = {
      "insp": "inspect",
      "--servern": "--servername",
      "--format prom": "prometheus",
      "explain chain.untr": "chain.untrusted",
    };
    for (const [typed, offered] of Object.entries(cases)) {
      const { stdout } = await complete(script, `tlsdoctor ${typed}`);
      assert.ok(stdout.includes(offered), `${typed}: ${stdout}`);
    }
  });
}
