// A speed trick: most steps never change these fields, so they share one object with the first values. That makes a
// step less than half the size. To the rest of the code, they are fields of `Step` like any other.
import type { AttributeInput } from '../../plan/input-declarations';
import { compile } from '../../support/compile';
import type { Dependent } from './aborts';
import type { Frame } from './frame';

/** An attribute's value that only one step sees. `check` is set if a check before `setup` gave it. */
interface OwnValue {
  readonly value: unknown;
  readonly check?: { readonly raw: unknown; readonly result: unknown };
}

/** What a step holds about aborts, repeats, late checks and invokes. */
export class RareFields {
  /** For a `once` case: what depends on the occurrence that the run reached. */
  reachedFrom: Dependent | undefined;
  abortedItself = false;
  hasAbortedDependency = false;
  stopsAbort = false;
  stoppedAborts = 0;
  /** How often its hooks called `abort`, `error` or `failure`. */
  refusals = 0;
  skipped = false;

  transactionRolledBack = false;
  /** How often its `rollback` ran so that an attempt could be repeated. */
  restarts = 0;
  /** If it repeats the work of a step of an earlier attempt, which was never rolled back: the end of that step's key. */
  inheritedKey: string | undefined;
  /** Takes the exceptions of a `rollback` that may be repeated, in place of the run. */
  cleanupErrors: unknown[] | undefined;
  /** Its bound fields read from its snapshot. */
  isFrozen = false;

  /** Its attributes have passed the checks just before `perform`. */
  hasPassedChecks = false;
  ownValues: Map<AttributeInput, OwnValue> | undefined;
  /** What its `input` gave, if that was checked just before `perform`. */
  lateInput: unknown;

  /** How many cases it has invoked, and the frames of those that joined the run. */
  invokeCount = 0;
  invokedFrames: Frame[] | undefined;
  /** The invokes of the running hook. The hook is not over until they are. Each gives whether it threw. */
  pendingInvokes: Promise<boolean>[] | undefined;
  /** An exception of a cleanup hook's invoke. The run has it already, whether or not the hook lets it through. */
  reported: unknown;
  /** Its `signal` where nothing can stop it. */
  idleSignal: AbortSignal | undefined;
}

/** What each step starts out with. Its first change gives it an object of its own. */
export const UNCHANGED = new RareFields();

interface Holder {
  rare: RareFields;
}

function ownFieldsOf(holder: Holder): RareFields {
  return holder.rare === UNCHANGED ? (holder.rare = new RareFields()) : holder.rare;
}

const SOURCE = `{
  get() { return this.rare[name]; },
  set(value) { if (!Object.is(value, this.rare[name])) ownFieldsOf(this)[name] = value; },
}`;

/** Gives a class an accessor for each field. Where code cannot be generated, all fields share the code of theirs. */
export function addRareFields(prototype: Holder): void {
  for (const name of Object.keys(UNCHANGED)) {
    const accessor = compile<PropertyDescriptor>({ name, ownFieldsOf }, SOURCE) ?? {
      get(this: Holder): unknown {
        return Reflect.get(this.rare, name);
      },
      set(this: Holder, value: unknown): void {
        Reflect.set(ownFieldsOf(this), name, value);
      },
    };
    Object.defineProperty(prototype, name, accessor);
  }
}
