import type { Run } from '../executor/run';
import type { Step } from '../executor/step';
import { DefinitionError } from '../schema/definition-error';
import type { Listing } from './catalog';
import { DeclarationNames } from './declaration-names';
import type { ChangeRecord, StoredChange, StoredValue } from './records';
import { sectionsOf, type Section } from './run-sections';
import { readStep, STEP_FIELDS, stepsIn, writeStep } from './step-fields';
import { ObjectTable } from './values/object-table';
import { storableException, Survey } from './values/survey';

type Encode = (value: unknown) => StoredValue;

/** Finds what a piece of work did to one run, and does the same to a run that is replayed. */
export class Recorder {
  readonly declarations = new DeclarationNames();
  private readonly table: ObjectTable;
  /** Each with its values as they were last recorded. */
  private readonly sections: Map<string, { section: Section; recorded: Map<string, unknown> }>;
  /** Values that have failed the run. They stay in memory, for the rollbacks. */
  private readonly refused = new Set<unknown>();

  constructor(
    private readonly run: Run,
    listing: Listing,
  ) {
    this.table = new ObjectTable(listing.classes);
    this.declarations.add(listing);
    const sections = Object.entries(sectionsOf(run, this.declarations));
    this.sections = new Map(sections.map(([name, section]) => [name, { section, recorded: new Map() }]));
  }

  /** Call it before the work, and what it gives after. The lifecycle moves steps on between records too. */
  watch(): () => ChangeRecord {
    const before = new Map(stepsIn(this.run).map((step) => [step, readStep(step)]));
    return () => {
      const shapes = this.survey().finish();
      const objects = this.table.store(shapes);
      const encode: Encode = (value) => this.table.encode(value, shapes);
      return {
        objects: Object.keys(objects).length > 0 ? objects : undefined,
        run: withoutEmpty([...this.sections.keys()].map((name) => [name, this.changesOf(name, encode)])),
        steps: withoutEmpty(
          stepsIn(this.run).map((step) => [step.id, changesOfStep(step, before.get(step), encode)]),
        ),
      };
    };
  }

  restore({ objects = {}, run = {}, steps = {} }: ChangeRecord): void {
    this.table.revive(objects);
    for (const [sectionName, changes] of Object.entries(run)) {
      const { section, recorded } = this.sections.get(sectionName)!;
      for (const [name, stored] of changes) {
        if (stored === undefined) {
          recorded.delete(name);
          section.remove?.(name);
        } else {
          recorded.set(name, this.table.decode(stored));
          section.write(name, recorded.get(name));
        }
      }
    }
    for (const step of stepsIn(this.run)) {
      for (const [field, stored] of steps[step.id] ?? []) writeStep(step, field, this.table.decode(stored!));
    }
  }

  /** A value that cannot be stored fails the run here, so the exceptions are surveyed last. */
  private survey(): Survey {
    const survey = new Survey(this.table.classes);
    const sections = [...this.sections.values()].map(({ section }) => section);
    const check = (root: unknown, describe: () => string): void =>
      survey.add(root, (value, words) => this.refuse(value, `${describe()} cannot be stored: ${words}.`));

    for (const section of sections.filter((each) => each.describe)) {
      for (const [name, value] of section.read()) check(value, () => section.describe!(name));
    }
    for (const { snapshot, lateInput, definition } of stepsIn(this.run)) {
      for (const [key, value] of snapshot ?? []) check(value, () => `${definition.name}'s "${key}"`);
      if (lateInput !== undefined) check(lateInput, () => `${definition.name}'s input`);
    }
    for (const { snapshot } of stepsIn(this.run)) if (snapshot) survey.add(snapshot);
    for (const list of [this.run.scope.thrown, this.run.cleanupErrors])
      list.forEach((thrown, index) => (list[index] = storableException(thrown, this.table.classes)));
    for (const section of sections.filter((each) => !each.describe)) {
      for (const [, value] of section.read()) survey.add(value);
    }
    return survey;
  }

  private refuse(value: unknown, message: string): void {
    if (this.refused.has(value)) return;
    this.refused.add(value);
    const error = new DefinitionError(message);
    if (this.run.settled) this.run.cleanupErrors.push(error);
    else this.run.scope.fail(error);
  }

  private changesOf(sectionName: string, encode: Encode): StoredChange[] {
    const entry = this.sections.get(sectionName)!;
    const { recorded } = entry;
    const now = (entry.recorded = new Map(entry.section.read()));
    const changes: StoredChange[] = [];
    for (const name of recorded.keys()) if (!now.has(name)) changes.push([name]);
    for (const [name, value] of now) {
      if (!recorded.has(name) || !Object.is(recorded.get(name), value)) changes.push([name, encode(value)]);
    }
    return changes;
  }
}

/** A step that the work invoked has no `before`. */
function changesOfStep(step: Step, before: unknown[] | undefined, encode: Encode): StoredChange[] {
  const changes: StoredChange[] = [];
  readStep(step).forEach((value, index) => {
    if (!Object.is(value, before?.[index])) changes.push([STEP_FIELDS[index]!, encode(value)]);
  });
  return changes;
}

function withoutEmpty(entries: [string, StoredChange[]][]): Record<string, StoredChange[]> | undefined {
  const kept = entries.filter(([, changes]) => changes.length > 0);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}
