import { pages } from "./pages.ts";

for (const [path, text] of await pages()) Deno.writeTextFileSync(path, text);
