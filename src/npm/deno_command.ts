// How the installed package starts its own Deno. This runs under Node, from dist/.

import { createRequire } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ENVIRONMENT = { DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" } as const;

/**
 * V8's defaults suit a program that runs for hours. A check of a fleet is over in seconds, and is
 * quicker and smaller with no early full collection, a young generation that never has to grow, and
 * the costliest compiler kept for long runs. These are known to suit the Deno that the package pins.
 */
const V8_FLAGS = [
  "--initial-old-space-size=64",
  "--min-semi-space-size=16",
  "--max-semi-space-size=16",
  "--invocation-count-for-turbofan=50000",
];

/** The `deno` package's own command would not pass signals on, so its binary is started directly. */
export function denoPath(): string | undefined {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    return undefined;
  }
}

/** Deno's arguments, to which the user's are added. */
export function denoArguments(): string[] {
  const permissions = ["--allow-net", "--allow-read", "--allow-write", "--allow-env"];
  // Only these systems keep their roots behind a call, and Deno has no narrower name for it.
  if (["darwin", "win32"].includes(process.platform)) permissions.push("--allow-sys");
  const main = fileURLToPath(new URL("main.js", import.meta.url));
  const tuning = `--v8-flags=${V8_FLAGS.join()}`;
  return ["run", "--no-config", "--no-lock", "--no-prompt", tuning, ...permissions, main];
}
