import type { Condition } from '../use-case/decorators/depends';
import type { Definition } from './definition';

/** What a run of one root case goes through. Built once, and never changed by a run. */
export interface Plan {
  readonly root: PlannedStep;
  /** In plan order: dependencies first, depth first. */
  readonly steps: readonly PlannedStep[];
  /** The same steps, inside their groups. */
  readonly nodes: readonly PlanNode[];
  /** Each `once` case of the plan. */
  readonly once: ReadonlyMap<Definition, OnceBody>;
  /** The cases that have more than one step. */
  readonly repeated: ReadonlySet<Definition>;
  /** The first of its cases that is transactional. */
  readonly transactional: Definition | undefined;
  /** Where the root runs without its dependencies, as in a test: the plan that has them. */
  readonly whole?: Plan;
  /** For `inputPlanOf`. */
  input: unknown;
}

export interface PlannedStep {
  readonly kind: 'step';
  readonly definition: Definition;
  /** Its place in `Plan.steps`. */
  index: number;
  /** The step that depends on it. For a `once` case, the first one. */
  readonly dependent: PlannedStep | undefined;
  readonly dependencies: PlannedStep[];
  /** The nearest `once` case that it belongs to, itself included. */
  readonly onceOwner: Definition | undefined;
}

export interface ParallelNode {
  readonly kind: 'parallel';
  readonly branches: PlanNode[][];
}

export interface WhenNode {
  readonly kind: 'when';
  readonly condition: Condition;
  readonly dependent: PlannedStep;
  readonly nodes: PlanNode[];
}

/** A transactional case, with its dependencies. */
export interface TransactionNode {
  readonly kind: 'transaction';
  readonly step: PlannedStep;
  readonly nodes: PlanNode[];
}

/** One occurrence of a `once` case. All of them share one body. */
export interface OnceNode {
  readonly kind: 'once';
  readonly body: OnceBody;
  readonly dependent: PlannedStep | undefined;
}

export interface OnceBody {
  readonly step: PlannedStep;
  readonly nodes: PlanNode[];
}

export type PlanNode = PlannedStep | ParallelNode | WhenNode | TransactionNode | OnceNode;

export function childrenOf(node: PlanNode): readonly PlanNode[] {
  if (node.kind === 'step') return [];
  if (node.kind === 'parallel') return node.branches.flat();
  return node.kind === 'once' ? node.body.nodes : node.nodes;
}

/** The nodes and all that lies inside them, except inside those that `enters` refuses. */
export function reachableFrom(
  nodes: readonly PlanNode[],
  enters?: (node: PlanNode) => boolean,
): Set<PlanNode> {
  const reached = new Set(nodes);
  for (const node of reached) {
    if (enters?.(node) ?? true) for (const child of childrenOf(node)) reached.add(child);
  }
  return reached;
}

/** Each declared failure of a plan's cases, once for each HTTP status that it has. */
export function failuresOf(plan: Plan): [name: string, httpStatus: number][] {
  const all = plan.steps.flatMap(({ definition }) => [...(definition.failures ?? [])]);
  return [...new Map(all.map((failure) => [failure.join(' '), failure])).values()];
}

/** The steps that run whatever the conditions say. */
export function unconditionalNodes(plan: Plan): Set<PlanNode> {
  return reachableFrom(plan.nodes, (node) => node.kind !== 'when');
}

/** The steps that a transaction may be open around. */
export function nodesInTransactions(plan: Plan): Set<PlanNode> {
  const transactions = [...reachableFrom(plan.nodes)].filter((node) => node.kind === 'transaction');
  return reachableFrom(transactions.flatMap(childrenOf));
}
