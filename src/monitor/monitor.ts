import { messageOf } from "../base/errors.ts";
import { count } from "../base/text.ts";
import type { Change } from "../diagnose/change.ts";
import type { Report } from "../diagnose/result.ts";
import { compare } from "./changes.ts";
import { composeMessage } from "./message.ts";
import { EMPTY_STATE, type State } from "./state.ts";
import { openStateFile } from "./state_file.ts";
import { deliver, type DeliveryOptions } from "./webhook.ts";

export interface MonitorOptions extends DeliveryOptions {
  readonly statePath?: string;
  readonly webhook?: URL;
  /** When the checks began, by the wall clock; by default, when the process did. */
  readonly startedAt?: Date;
}

/**
 * Finds what is new in a report that has all its results, hands that to `tell`, and posts it to
 * the webhook. A change is recorded only after it is told, so a kill in between repeats it and
 * never loses it. `problems` says what went wrong with the state or the webhook.
 */
export async function monitor(
  report: Report,
  options: MonitorOptions,
  tell: (changes: Change[]) => Promise<void>,
): Promise<{ problems: string[] }> {
  const { statePath, webhook, signal, startedAt = new Date(performance.timeOrigin) } = options;
  const problems = new Set<string>();
  const noting = (outcome: string) => (error: unknown): undefined => {
    problems.add(`${messageOf(error)}. ${outcome}`);
  };
  using file = statePath === undefined ? undefined : await openStateFile(statePath, signal)
    .catch(noting("It is left as it is, and all that is not ok counts as new."));
  const save = async (state: State): Promise<void> =>
    await file?.save(state).catch(noting("The next run will tell these changes again."));

  const { targets: known, pending: late } = file?.state ?? EMPTY_STATE;
  const { changes, targets } = compare(known, report, { startedAt, now: new Date() });
  await tell(changes);

  const seenAt = startedAt.toISOString();
  const fresh = webhook ? changes.map((change) => ({ ...change, seenAt })) : [];
  const pending = [...late, ...fresh];
  await save({ targets, pending });

  if (webhook && pending.length > 0) {
    const failure = await deliver(webhook, composeMessage(report, late, fresh), options);
    if (failure === undefined) await save({ targets, pending: [] });
    else {
      const outcome = file ? " The next run will try again." : "";
      const what = count(pending.length, "change");
      problems.add(`Cannot deliver ${what} to the webhook: ${failure}.${outcome}`);
    }
  }
  return { problems: [...problems] };
}
