import { RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum';
import type { Class } from '../../schema/classes';
import type { JsonSchema } from '../../schema/rule';

/** As `@ApiBody`, `@ApiQuery` and `@ApiParam` record one. */
export interface Parameter {
  readonly in: 'body' | 'query' | 'path';
  readonly name?: string;
  readonly required: boolean;
  readonly schema: JsonSchema;
  /** Unused beside a schema, but @nestjs/swagger needs one. */
  readonly type: StringConstructor;
}

interface ObjectJson extends JsonSchema {
  properties?: Record<string, JsonSchema>;
  required?: string[];
  oneOf?: ObjectJson[];
  anyOf?: ObjectJson[];
}

const WITHOUT_BODY: unknown[] = [RequestMethod.GET, RequestMethod.HEAD, RequestMethod.DELETE];

/** Shares the keys of a use case's input out among a route's path, query and body. */
export function parametersFor(
  input: ObjectJson,
  controller: Class,
  method: string | symbol,
  wanted: 'body' | 'query' | undefined,
): Parameter[] {
  const handler = Reflect.get(controller.prototype as object, method) as object;
  const rest =
    wanted ?? (WITHOUT_BODY.includes(Reflect.getMetadata(METHOD_METADATA, handler)) ? 'query' : 'body');
  const named = namedKeys(controller, method, handler);
  const branches = branchesOf(input);
  const fields = new Map(branches.flatMap(({ properties = {} }) => Object.entries(properties)));

  const parameters = [...fields].flatMap(([name, schema]): Parameter[] => {
    const place = named.get(name) ?? rest;
    const required = place === 'path' || branches.every((branch) => branch.required?.includes(name));
    return place === 'body' ? [] : [{ in: place, name, required, schema, type: String }];
  });
  if (rest === 'query' || parameters.length === fields.size) return parameters;
  const body = without(input, named);
  const required = branchesOf(body).every((branch) => branch.required);
  return [...parameters, { in: 'body', required, schema: body, type: String }];
}

/** The keys that the route's path has, or that it takes by name with `@Param` or `@Query`. */
function namedKeys(
  controller: Class,
  method: string | symbol,
  handler: object,
): Map<unknown, 'path' | 'query'> {
  const named = new Map<unknown, 'path' | 'query'>();
  const taken = (Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, method) ?? {}) as Record<
    string,
    { data: unknown }
  >;
  for (const [key, { data }] of Object.entries(taken)) {
    if (key.startsWith(`${RouteParamtypes.PARAM}:`)) named.set(data, 'path');
    if (key.startsWith(`${RouteParamtypes.QUERY}:`)) named.set(data, 'query');
  }
  const paths = [controller, handler].map((each): unknown => Reflect.getMetadata(PATH_METADATA, each));
  for (const [, name] of paths.join('/').matchAll(/[:*](\w+)/g)) named.set(name, 'path');
  return named;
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
    properties: Object.fromEntries(Object.entries(json.properties).filter(([key]) => !named.has(key))),
    required: required?.length ? required : undefined,
  };
}
