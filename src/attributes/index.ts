export { Attribute, type AttributeOptions } from './attribute';
export { coerce, coerceAsync, tryCoerce, tryCoerceAsync, type CoerceResult } from './coerce';
export { array } from './coercers/array';
export { integer } from './coercers/integer';
export { lazy, type Lazy } from './coercers/lazy';
export { string, type StringOptions } from './coercers/string';
export { fetcher, implicit, optional, required, type Fetcher } from './fetchers';
export type { Infer, SchemaLike } from './schema-like';
