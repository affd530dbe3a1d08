import type { JsonSchema } from '../../schema/engine/rule';
import type { Class } from '../../support/classes';
import { isRecord, withKeys } from '../../support/records';
import { combines, type Described } from './components';
import { fieldsOf } from './describe-dto';
import { HIDDEN, PARAMETERS } from './metadata-keys';
import type { Place } from './route-arguments';

/** As `@ApiBody`, `@ApiQuery` and `@ApiParam` record one. */
export interface Parameter {
  readonly in: Place;
  readonly name?: string;
  readonly required?: boolean;
  readonly schema?: JsonSchema;
  readonly content?: unknown;
  readonly style?: string;
  readonly explode?: boolean;
  /** Unused beside a schema, but @nestjs/swagger needs one. */
  readonly type?: unknown;
}

interface ObjectJson extends JsonSchema {
  properties?: Record<string, JsonSchema>;
  required?: string[];
  oneOf?: ObjectJson[];
  anyOf?: ObjectJson[];
  not?: ObjectJson;
}

/** `filter[from]=1`. OpenAPI's default for an object is `from=1`, which no schema here reads. */
export const DEEP_OBJECT = { style: 'deepObject', explode: true };

/** Wipes those of a DTO's field, which @nestjs/swagger would leave beside the parameter's schema. */
const NO_COMBINATORS = { allOf: undefined, anyOf: undefined, oneOf: undefined };

/** Shares the keys of a use case's input out: each of `named` goes to its place, and the others go to `rest`. */
export function inputParameters(
  { json, dtos }: Described,
  named: ReadonlyMap<string, Place>,
  rest: 'body' | 'query',
): Parameter[] {
  const branches = branchesOf(json);
  const fields = new Map(branches.flatMap(({ properties = {} }) => Object.entries(properties)));
  const parameters = [...fields].flatMap(([name, schema]): Parameter[] => {
    const place = named.get(name) ?? rest;
    const required = branches.every((branch) => branch.required?.includes(name));
    return place === 'body' ? [] : [parameter(place, name, required, schema, dtos)];
  });
  if (rest === 'query' || parameters.length === fields.size) return parameters;
  const body = without(json, named);
  const required = branchesOf(body).every((branch) => branch.required);
  return [...parameters, { in: 'body', required, schema: body, type: String }];
}

/**
 * The fields of a `@Query()` or `@Param()` DTO that @nestjs/swagger cannot turn into parameters by itself. It
 * calls a choice of types an object, takes an object's list of required keys for the parameter's flag, and before
 * version 11 loses the items of an array.
 */
export function fieldParameters(dto: Class, place: Place, { json, dtos }: Described): Parameter[] {
  const { properties = {}, required = [] }: ObjectJson = json;
  return fieldsOf(dto).flatMap(({ name, key }) => {
    const schema = properties[key];
    if (!schema || Reflect.getMetadata(HIDDEN, dto.prototype as object, name)) return [];
    if (schema.type && schema.type !== 'array' && !combines(schema) && !holdsObject(schema, dtos)) return [];
    return parameter(place, key, required.includes(key), schema, dtos);
  });
}

export function parameter(
  place: Place,
  name: string,
  required: boolean,
  schema: JsonSchema,
  dtos: Described['dtos'],
): Parameter {
  const style = place === 'query' && holdsObject(schema, dtos) ? DEEP_OBJECT : undefined;
  return {
    in: place,
    name,
    required: required || place === 'path',
    schema,
    ...style,
    type: String,
    ...NO_COMBINATORS,
  };
}

/** Whether a value of this schema may be an object, or a list of them. */
function holdsObject(json: JsonSchema, dtos: Described['dtos']): boolean {
  if (json.enum) return false; // OpenAPI 3.0 writes null as an object
  if (json.type === 'object' || dtos.has(json.$ref)) return true;
  const inner = [json.items, json.allOf, json.anyOf, json.oneOf].flat();
  return inner.some((each) => isRecord(each) && holdsObject(each, dtos));
}

/** What the user's decorators had recorded, for each list that was written here. */
const originals = new WeakMap<Parameter[], Parameter[]>();

/** Records the parameters as Swagger's decorators would. Those of the route and of its controller win. */
export function recordParameters(controller: Class, handler: object, parameters: Parameter[]): void {
  const listed = (Reflect.getMetadata(PARAMETERS, handler) ?? []) as Parameter[];
  const own = originals.get(listed) ?? listed;
  const shared = (Reflect.getMetadata(PARAMETERS, controller) ?? []) as Parameter[];
  const all = [...own];
  for (const each of parameters) {
    const isSame = (other: Parameter): boolean =>
      other.in === each.in && (each.in === 'body' || other.name === each.name);
    const index = all.findIndex(isSame);
    const other = all[index];
    if (!other && !shared.some(isSame)) all.push(each);
    // One without a type, as Nest's CLI plugin writes for an optional argument, still needs the spelling.
    if (other && each.style && !other.type && !other.schema && !other.content)
      all[index] = { ...each, ...other, type: each.type };
  }
  originals.set(all, own);
  Reflect.defineMetadata(PARAMETERS, all, handler);
}

/** The input is one object, or a choice of them where it is a `variant`. */
function branchesOf(json: ObjectJson): ObjectJson[] {
  return json.properties ? [json] : (json.oneOf ?? json.anyOf ?? []).flatMap(branchesOf);
}

function without(json: ObjectJson, named: ReadonlyMap<unknown, unknown>): ObjectJson {
  const choice = json.oneOf ? 'oneOf' : 'anyOf';
  if (!json.properties) return { ...json, [choice]: json[choice]?.map((branch) => without(branch, named)) };
  const required = json.required?.filter((key) => !named.has(key));
  return {
    ...json,
    properties: withKeys(json.properties, (key) => !named.has(key)),
    required: required?.length ? required : undefined,
    not: withoutTrustedKeys(json.not),
  };
}

/** An input that takes unknown keys has a `not` for the trusted ones. A public document has no need of their names. */
function withoutTrustedKeys(not: ObjectJson | undefined): ObjectJson | undefined {
  if (!not?.anyOf) return not;
  const anyOf = not.anyOf.filter((each) => Object.keys(each).join() !== 'required');
  return anyOf.length > 0 ? { ...not, anyOf } : undefined;
}
