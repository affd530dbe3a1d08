import type { CoerceOptions } from '../schema/engine/walk';
import { keysReadBy, keysWrittenBy, type Definition } from './definition';
import { isUseCase } from './bindings';
import { fieldNameIn, namedKeysOf, staysOutOfContext, type InputDeclaration } from './input-declarations';
import { unconditionalNodes, type Plan, type PlannedStep } from './plan';
import type { Requirement } from './requirements';

export interface PlannedInput {
  readonly declaration: InputDeclaration;
  readonly blank: CoerceOptions['blank'];
  readonly form: CoerceOptions['form'];
  /** All its steps are inside a `when`, so a missing value counts only once a branch is taken. */
  conditional: boolean;
}

/** What a plan says about each key: whether it is input, or is read or written by a step. */
export interface InputPlan {
  /** The declarations that are checked against the input, in plan order, each once. */
  readonly inputs: readonly PlannedInput[];
  /** The keys of those, leaving open schemas aside. */
  readonly declared: ReadonlySet<string>;
  /** The schemas that are shown the undeclared keys, and decide about them. */
  readonly takesUndeclared: ReadonlySet<InputDeclaration>;
  /** The keys that its `once` cases bind. Those cases are on the run's own context, wherever they stand. */
  readonly onceKeys: ReadonlySet<string>;
  /** Whether the root or one of those declarations has `form: true`. */
  readonly hasForm: boolean;
  /** A step's attributes that are checked against the context, just before its `perform`. */
  readonly late: ReadonlyMap<PlannedStep, readonly InputDeclaration[]>;
  readonly lateKeys: ReadonlySet<string>;
  /** The keys that a step writes before any step reads them. */
  readonly writtenFirst: ReadonlySet<string>;
  /** The keys of typed readers and accessors, and of attributes with `{ from: 'context' }`. */
  readonly contextOnly: ReadonlySet<string>;
  /** Those of them whose source is no use case, but types trusted data. */
  readonly trustedOnly: ReadonlySet<string>;
  /** The keys that a step reads from the context. */
  readonly read: ReadonlySet<string>;
  /** For a key that attributes or DTO fields of another name are filled from: those names. */
  readonly fieldNames: ReadonlyMap<string, readonly string[]>;
  /** The same for readers and accessors. */
  readonly readerNames: ReadonlyMap<string, readonly string[]>;
  /** Every key that the plan reads or declares, and the names of the fields that do. */
  readonly named: ReadonlySet<string>;
  /** A message for each attribute without `from` whose key an earlier step writes. */
  readonly ambiguities: readonly string[];
  /** The root's `@RequiredContext`, split by whether an earlier step writes the key. */
  readonly requiredFirst: readonly Requirement[];
  readonly requiredLast: readonly Requirement[];
  /** Where the root runs without its dependencies: the input plan with them. */
  readonly whole: InputPlan | undefined;
}

/** It is kept on the plan, where each run finds it without a look-up. */
export function inputPlanOf(plan: Plan): InputPlan {
  return (plan.input ??= plan.whole ? planRootInput(plan, plan.whole) : planInput(plan)) as InputPlan; // only this line sets it
}

function planInput(plan: Plan): InputPlan {
  const { inputs, late, ambiguities } = sortDeclarations(plan);
  const definitions = [...new Set(plan.steps.map(({ definition }) => definition))];
  const bindings = definitions.flatMap((each) => each.bindings);
  const read = new Set(definitions.flatMap(keysReadBy));
  const fieldNames = namesByKey(definitions, declaredFieldsOf);
  const readerNames = namesByKey(definitions, readersOf);
  const declaredAnywhere = definitions.flatMap((each) => each.inputs).flatMap(namedKeysOf);
  const writtenEarlier = new Set(plan.steps.slice(0, -1).flatMap((step) => keysWrittenBy(step.definition)));
  const { requirements } = plan.root.definition;
  return {
    ...keysOf(inputs),
    hasForm: plan.root.definition.options.form === true || inputs.some(({ form }) => form),
    onceKeys: new Set(
      plan.steps.flatMap(({ onceOwner, definition }) =>
        onceOwner ? definition.bindings.map(({ key }) => key) : [],
      ),
    ),
    late,
    lateKeys: new Set([...late.values()].flat().flatMap(({ keys }) => keys)),
    writtenFirst: keysWrittenFirst(definitions),
    contextOnly: new Set(
      bindings.filter(({ source, from }) => source ?? from === 'context').map(({ key }) => key),
    ),
    read,
    fieldNames,
    readerNames,
    trustedOnly: new Set(bindings.filter(({ source }) => source && !isUseCase(source)).map(({ key }) => key)),
    named: new Set([
      ...read,
      ...declaredAnywhere,
      ...[...fieldNames.values(), ...readerNames.values()].flat(),
    ]),
    ambiguities,
    requiredFirst: requirements.filter(({ key }) => !writtenEarlier.has(key)),
    requiredLast: requirements.filter(({ key }) => writtenEarlier.has(key)),
    whole: undefined,
  };
}

/** The root's own declarations count as they do in the whole plan. */
function planRootInput({ root }: Plan, wholePlan: Plan): InputPlan {
  const whole = inputPlanOf(wholePlan);
  const late = whole.late.get(wholePlan.root) ?? [];
  const own = root.definition.inputs.filter((each) => !late.includes(each));
  const inputs = whole.inputs.filter(({ declaration }) => own.includes(declaration));
  return { ...whole, ...keysOf(inputs), late: new Map([[root, late]]), whole };
}

function keysOf(inputs: readonly PlannedInput[]): Pick<InputPlan, 'inputs' | 'declared' | 'takesUndeclared'> {
  const declarations = inputs.map(({ declaration }) => declaration);
  const open = declarations.filter(({ kind }) => kind === 'open');
  return {
    inputs,
    declared: new Set(declarations.flatMap(({ kind, keys }) => (kind === 'open' ? [] : keys))),
    takesUndeclared: new Set(
      open.length > 0 ? open : declarations.filter(({ kind }) => kind === 'fixed').slice(-1),
    ),
  };
}

/** Tells the declarations of input from those that are checked against the context. */
function sortDeclarations(plan: Plan): Pick<InputPlan, 'inputs' | 'late' | 'ambiguities'> {
  const unconditional = unconditionalNodes(plan);
  const rootOptions = plan.root.definition.options;
  const inputs = new Map<InputDeclaration, PlannedInput>();
  const late = new Map<PlannedStep, InputDeclaration[]>();
  const ambiguities = new Set<string>();
  const writers = new Map<string, Definition>();

  for (const step of plan.steps) {
    const { definition } = step;
    for (const declaration of definition.inputs) {
      if (declaration.kind === 'attribute') {
        const { from, key, name } = declaration.attribute;
        const writer = from ? undefined : writers.get(key);
        if (writer) ambiguities.add(ambiguity(`${definition.name}.${name}`, key, writer));
        if (writer ?? from === 'context') {
          late.set(step, [...(late.get(step) ?? []), declaration]);
          continue;
        }
      }
      const { blank = rootOptions.blank, form = rootOptions.form } = definition.options;
      const input = inputs.get(declaration) ?? { declaration, blank, form, conditional: true };
      input.conditional &&= !unconditional.has(step);
      inputs.set(declaration, input);
    }
    for (const { kind, key } of definition.bindings) if (kind === 'writer') writers.set(key, definition);
  }
  return { inputs: [...inputs.values()], late, ambiguities: [...ambiguities] };
}

function ambiguity(field: string, key: string, writer: Definition): string {
  return (
    `${field} is an attribute, but ${writer.name} writes its key "${key}" earlier, so the input never fills it. ` +
    `Give it { from: 'input' } to take the input, or { from: 'context' } to check what ${writer.name} wrote.`
  );
}

/** `definitions` are in plan order. */
function keysWrittenFirst(definitions: readonly Definition[]): Set<string> {
  const read = new Set<string>();
  const written = new Set<string>();
  for (const definition of definitions) {
    for (const key of keysReadBy(definition)) read.add(key);
    for (const { kind, key } of definition.bindings)
      if (kind === 'writer' && !read.has(key)) written.add(key);
  }
  return written;
}

type RenamedField = readonly [key: string, name: string];

/** A name that the case also binds as a key is left out: the case knows that key and the field to be two things. */
function namesByKey(
  definitions: readonly Definition[],
  fieldsOf: (definition: Definition) => RenamedField[],
): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const definition of definitions) {
    const keys = new Set([
      ...definition.bindings.map(({ key }) => key),
      ...definition.inputs.flatMap(namedKeysOf),
    ]);
    for (const [key, name] of fieldsOf(definition))
      if (!keys.has(name)) names.set(key, [...(names.get(key) ?? []), name]);
  }
  return names;
}

function declaredFieldsOf({ inputs }: Definition): RenamedField[] {
  return inputs.flatMap((each) => namedKeysOf(each).map((key) => [key, fieldNameIn(each, key)] as const));
}

function readersOf({ bindings }: Definition): RenamedField[] {
  return bindings
    .filter(({ kind }) => kind === 'reader' || kind === 'accessor')
    .map(({ key, name }) => [key, name]);
}

/** The keys under which a plan's input goes into the context. */
export function contextKeysOf({ inputs }: InputPlan): string[] {
  return inputs.flatMap(({ declaration }) => {
    if (declaration.kind === 'open' || staysOutOfContext(declaration)) return [];
    return declaration.kind === 'fixed'
      ? [...declaration.keys, ...declaration.renamed.values()]
      : declaration.keys;
  });
}
