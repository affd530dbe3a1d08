export type { Class } from './classes';
export { CoercionError } from './coercion-error';
export { DefinitionError } from './definition-error';
export type { ErrorTree, Issue } from './issues';
export { setLimits, type Limits } from './limits';
export type { Lookup } from './public-host';
export type { Schema } from './schema';
export type { CoerceOptions, UnknownKeys } from './walk';
export type { JsonSchemaTarget } from './json-schema';
