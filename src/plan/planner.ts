import { Lazy } from '../attributes/coercers/lazy';
import type { Class } from '../support/classes';
import { checkOnceRaces } from './once-races';
import { declaredAt, DefinitionError } from '../support/definition-error';
import { DependencyGroup } from '../use-case/decorators/depends';
import { definitionOf, dependenciesOf, type Definition } from './definition';
import { nodesInTransactions, type OnceBody, type Plan, type PlannedStep, type PlanNode } from './plan';

const MAX_STEPS = 10_000;

/** The plans under one setting of `parentDependenciesFirst`, and those of them that can start a run. */
const plansBy = (): Record<'all' | 'checked', WeakMap<object, Plan>> => ({
  all: new WeakMap(),
  checked: new WeakMap(),
});
const ownFirstPlans = plansBy();
const parentFirstPlans = plansBy();

/** The plan of a root case. */
export function planOf(useCase: unknown, parentFirstByDefault = false): Plan {
  const { checked } = parentFirstByDefault ? parentFirstPlans : ownFirstPlans;
  const known = checked.get(useCase as object); // finds nothing under a primitive
  if (known) return known;
  const plan = invokedPlanOf(useCase, parentFirstByDefault);
  checkOnceRaces(plan, () => false);
  checked.set(plan.root.definition.useCase, plan);
  return plan;
}

/** The same plan, without `checkOnceRaces`. For an invoked case, that depends on what the run has done so far. */
export function invokedPlanOf(useCase: unknown, parentFirstByDefault: boolean): Plan {
  const { all } = parentFirstByDefault ? parentFirstPlans : ownFirstPlans;
  const known = all.get(useCase as object);
  if (known) return known;
  const plan = new Planner((each) => dependenciesOf(each, parentFirstByDefault)).plan(definitionOf(useCase));
  checkRetries(plan);
  all.set(plan.root.definition.useCase, plan);
  return plan;
}

/** A plan with only the root of `whole`. */
export function withoutDependencies(whole: Plan): Plan {
  return { ...new Planner(() => []).plan(whole.root.definition), whole };
}

/** Walks the graph depth first, with a stack of its own, as a chain may be as long as the plan. */
class Planner {
  private readonly steps: PlannedStep[] = [];
  private readonly once = new Map<Definition, OnceBody>();
  /** The cases whose dependencies are being planned, the root first. */
  private readonly open = new Set<Definition>();
  /** What is left to do, the next task last. */
  private readonly tasks: (() => void)[] = [];

  constructor(private readonly dependenciesOf: (useCase: Class) => unknown[]) {}

  plan(definition: Definition): Plan {
    const nodes: PlanNode[] = [];
    const root = this.addCase(definition, undefined, nodes);
    while (this.tasks.length > 0) this.tasks.pop()!();
    const seen = new Set<Definition>();
    const repeated = new Set<Definition>();
    for (const step of this.steps) (seen.has(step.definition) ? repeated : seen).add(step.definition);
    const transactional = this.steps.find((step) => step.definition.options.transactional)?.definition;
    return {
      root,
      steps: this.steps,
      nodes,
      once: this.once,
      repeated,
      transactional,
      whole: undefined,
      input: undefined,
    };
  }

  private addCase(definition: Definition, dependent: PlannedStep | undefined, into: PlanNode[]): PlannedStep {
    this.checkGrowth(definition);
    const known = this.once.get(definition);
    if (known) {
      into.push({ kind: 'once', body: known, dependent });
      return known.step;
    }

    const { once, transactional } = definition.options;
    const onceOwner = once ? definition : dependent?.onceOwner;
    const step: PlannedStep = { kind: 'step', definition, index: -1, dependent, dependencies: [], onceOwner };
    let nodes = into;
    if (once) {
      const body: OnceBody = { step, nodes: [] };
      this.once.set(definition, body);
      nodes.push({ kind: 'once', body, dependent });
      nodes = body.nodes;
    }
    if (transactional) nodes.push({ kind: 'transaction', step, nodes: (nodes = []) });

    this.open.add(definition);
    this.tasks.push(() => {
      this.open.delete(definition);
      step.index = this.steps.push(step) - 1;
      nodes.push(step);
    });
    this.addLater(this.dependenciesOf(definition.useCase), step, () => nodes, new Set());
    return step;
  }

  /** `listed` holds what `dependent` has listed so far, which counts once. */
  private addLater(
    members: readonly unknown[],
    dependent: PlannedStep,
    into: () => PlanNode[],
    listed: Set<unknown>,
  ): void {
    for (const member of members.toReversed())
      this.tasks.push(() => this.add(member, dependent, into(), listed));
  }

  private add(member: unknown, dependent: PlannedStep, into: PlanNode[], listed: Set<unknown>): void {
    const target: unknown = member instanceof Lazy ? member.find() : member;
    if (listed.has(target)) return;
    listed.add(target);

    if (!(target instanceof DependencyGroup)) {
      const definition = declaredAt(`${dependent.definition.name}'s @Depends`, () => definitionOf(target));
      dependent.dependencies.push(this.addCase(definition, dependent, into));
    } else if (target.condition) {
      const nodes: PlanNode[] = [];
      into.push({ kind: 'when', condition: target.condition, dependent, nodes });
      // The branch may not be taken, so what it lists does not stand in for a later listing.
      this.addLater(target.members, dependent, () => nodes, new Set(listed));
    } else {
      const branches: PlanNode[][] = [];
      into.push({ kind: 'parallel', branches });
      this.addLater(target.members, dependent, () => (branches[branches.length] = []), listed);
    }
  }

  private checkGrowth(definition: Definition): void {
    if (this.open.has(definition)) {
      const path = [...this.open, definition];
      const cycle = path.slice(path.indexOf(definition)).map(({ name }) => name);
      throw new DefinitionError(
        `The dependencies form a cycle: ${cycle.join(' -> ')}. Take one of them out of its @Depends.`,
      );
    }
    if (!this.once.has(definition) && this.steps.length + this.open.size >= MAX_STEPS) {
      const [root] = this.open;
      throw new DefinitionError(
        `The plan of ${root?.name} has more than ${MAX_STEPS} steps. A case runs once for each case that depends on it: give shared ones { once: true }.`,
      );
    }
  }
}

function checkRetries(plan: Plan): void {
  for (const node of nodesInTransactions(plan)) {
    // A transactional case is inside another transaction only if its whole group is.
    const step = node.kind === 'transaction' ? node.step : node;
    if (step.kind !== 'step' || (step === node && step.definition.options.transactional)) continue;
    if (step.definition.options.retry) throw retryInTransaction(step.definition);
  }
}

export function retryInTransaction({ name }: Definition): DefinitionError {
  return new DefinitionError(
    `${name} has retry, but runs inside a transaction, which one failed statement can spoil. Move retry to the outermost transactional case.`,
  );
}
