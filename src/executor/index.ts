export { configure } from './default-executor';
export { Executor } from './executor';
export type { HookCall, Middleware, RunCall } from './middleware';
export type { ExecutorOptions, TransactionRunner } from './settings';
export { checkPlan, type CheckPlanOptions, type PlanOptions } from './check-plan';
export { explain, type ExplainedStep, type Explanation } from './explain';
export { toMermaid } from './mermaid';
export { schemaOf, toJsonSchema, type JsonSchemaOptions } from './schema-of';
