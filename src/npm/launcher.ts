#!/usr/bin/env node
// The npm package's command. It runs under Node, and hands everything to the package's own Deno.

import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { RUN_FAILED } from "../cli/exit.ts";

const PERMISSIONS = ["--allow-net", "--allow-read", "--allow-write", "--allow-env"];
// Only these systems keep their roots behind a call, and Deno has no narrower name for it.
if (["darwin", "win32"].includes(process.platform)) PERMISSIONS.push("--allow-sys");
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function fail(reason: string): never {
  console.error(`tlsdoctor: Cannot start Deno: ${reason}`);
  process.exit(RUN_FAILED);
}

/** The `deno` package's own command would not pass signals on, so its binary is started directly. */
function denoPath(): string {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    fail("it is not installed. Install tlsdoctor again, with its optional dependencies");
  }
}

const main = fileURLToPath(new URL("main.js", import.meta.url));
const flags = ["--no-config", "--no-lock", "--no-prompt", ...PERMISSIONS];

const child = spawn(denoPath(), ["run", ...flags, main, ...process.argv.slice(2)], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" },
});
for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
child.on("exit", (code) => process.exit(code ?? RUN_FAILED));
child.on("error", ({ message }) => fail(message));
