// What goes into PostgreSQL. Runs in flight depend on it: a change that old records do not fit needs a new FORMAT.

const FORMAT = 1;

/** A JSON primitive stands for itself. */
export type StoredValue =
  null | boolean | number | string | ['undefined'] | ['number' | 'bigint', string] | ['ref', number];

/** Its type, the name of its class or null, and its parts. */
export type StoredObject = [type: string, className: string | null, ...parts: StoredValue[]];

/** By id: the objects that are new or have changed since the run's last record. */
export type StoredObjects = Record<number, StoredObject>;

/** The name that was written, or without a value, removed. */
export type StoredChange = [name: string, value?: StoredValue];

export interface StoredFrame {
  readonly useCase: string;
  /** What the ids of its steps start with: the id of the step that invoked it, and a count. */
  readonly prefix: string;
}

/** What one piece of work did to a run. What is empty is left out. */
export interface ChangeRecord {
  /** The fingerprint of each plan that was invoked for the first time, by the name of its root. */
  plans?: [useCase: string, fingerprint: string][];
  frames?: StoredFrame[];
  objects?: StoredObjects;
  /** By section of the run's state. */
  run?: Record<string, StoredChange[]>;
  /** By the id of the step. */
  steps?: Record<string, StoredChange[]>;
  /** The answer of a `when`. */
  result?: boolean;
}

/** The argument of the workflow. */
export interface StartRecord {
  readonly useCase: string;
  readonly plan: string;
  /** What checking the input did. */
  readonly input: ChangeRecord;
}

/** The output of the workflow. It can be read without the other records. */
export interface OutcomeRecord {
  readonly useCase: string;
  readonly threw: boolean;
  /** The context, or the exception. */
  readonly value: StoredValue;
  readonly objects: StoredObjects;
}

type AnyRecord = ChangeRecord | StartRecord | OutcomeRecord;

/** As text, so that the app's choice of a DBOS serializer makes no difference. */
export function writeRecord(record: AnyRecord): string {
  return JSON.stringify({ format: FORMAT, ...record });
}

export function readRecord<Kind extends AnyRecord>(text: string): Kind {
  const record = JSON.parse(text) as Kind & { format: unknown }; // the format vouches for the rest
  if (record.format === FORMAT) return record;
  throw new Error(
    `A record has format ${String(record.format)}, and this version of casework reads format ${FORMAT}. Upgrade casework.`,
  );
}
