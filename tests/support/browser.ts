import { chromium } from "playwright-core";
import { run } from "./process.ts";

/** Headless Chromium from PATH, kept off the network, for `await using`. */
export async function startBrowser() {
  const { stdout } = await run("sh", ["-c", "command -v chromium"]);
  return await chromium.launch({
    executablePath: stdout.trim(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND",
    ],
  });
}
