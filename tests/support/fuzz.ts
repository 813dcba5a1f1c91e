import * as fc from "fast-check";

const RUNS = Number(Deno.env.get("FUZZ_RUNS") ?? 300);
const SEED = Number(Deno.env.get("FUZZ_SEED") ?? 5280);

/**
 * A property test: seeded and quick by default, long under `FUZZ_RUNS`. `share` scales the number
 * of runs down for a property whose cases are slow.
 */
export function fuzz(name, arbitrary, predicate, { share = 1 } = {}) {
  const numRuns = Math.ceil(RUNS * share);
  Deno.test(`${name} (${numRuns} cases)`, async () => {
    const property = fc.asyncProperty(arbitrary, async (value) => void await predicate(value));
    await fc.assert(property, { numRuns, seed: SEED, timeout: 30_000 });
  });
}

/** One of `samples` with a few bytes changed, dropped or added, or cut short. */
export function mutated(...samples) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x30, 0x7f, 0x80, 0x81, 0x84, 0xff));
  const kind = fc.constantFrom("set", "set", "set", "set", "flip", "flip", "drop", "add", "cut");
  // Without noBias, most edits would fall on the first few bytes.
  const edits = fc.array(fc.tuple(kind, fc.noBias(fc.nat()), byte), { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) => {
    const bytes = [...sample];
    for (const [kind, place, value] of changes) {
      const at = place % Math.max(bytes.length, 1);
      if (kind === "set") bytes[at] = value;
      if (kind === "flip") bytes[at] ^= 1 << value % 8;
      if (kind === "drop") bytes.splice(at, 1);
      if (kind === "add") bytes.splice(at, 0, value);
      if (kind === "cut") bytes.length = at;
    }
    return Uint8Array.from(bytes);
  });
}
