import { main } from "./src/cli/main.ts";

// An explicit exit, since a name lookup that hangs cannot be cancelled.
if (import.meta.main) Deno.exit(await main(Deno.args));
