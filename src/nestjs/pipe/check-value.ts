import { sources } from '../../attributes/class-validator/transform';
import { noteChecked } from '../../attributes/piped-instances';
import { CoercionError } from '../../schema/engine/coercion-error';
import { stemOf, UNPARSED_KEY } from '../../schema/engine/form';
import { hiddenSlot } from '../../schema/engine/hidden-slot';
import { withoutQuotes } from '../../schema/engine/quotes';
import { Failure, Pending } from '../../schema/engine/outcome';
import { checkOf } from '../../schema/engine/rule';
import { startWalk, type CoerceOptions, type Walk } from '../../schema/engine/walk';
import { isObject, isRecord, withKeys } from '../../support/records';
import type { ArgumentMetadata } from '../nest-types';
import { NOT_NESTED, requestNotes, resolverNotes, type Note, type ResolverNote } from './notes';
import { keysOf, schemaFor, type ArgumentSchema } from './schema-for';

/** Makes Nest's own handler answer 400, in an app without `CaseworkFilter`. */
const AS_BAD_REQUEST = { status: 400, statusCode: 400, expose: true };

/** What each result was made from. A second pipe on the same argument starts from that, so nothing is coerced twice. */
const origins = hiddenSlot<{ input: unknown }>();

/** Gives an argument's coerced value, or a promise of it, or throws a CoercionError. */
export function checkValue(
  value: unknown,
  metadata: ArgumentMetadata,
  options: CoerceOptions,
  { isRequired = false } = {},
): unknown {
  const target = schemaFor(metadata.metatype, metadata.schema);
  if (!target) return value;
  const input = isObject(value) ? (origins.get(value)?.input ?? sources.get(value) ?? value) : value;
  // A custom decorator's data may be anything.
  const name = typeof metadata.data === 'string' ? metadata.data : undefined;
  // A request without a body is judged as `{}`.
  let own = input === undefined && name === undefined ? {} : input;
  if (input === NOT_NESTED) return finish(UNPARSED_KEY, input, metadata);
  if (target.onlyConverts && !isConvertible(own, metadata)) return value;

  const note = isObject(input) ? requestNotes.get(input) : undefined;
  const walk = walkFor(metadata, target, options, note?.isForm === true);
  if (name === undefined) {
    const isTaken = note?.isTaken ?? takenInResolvers(metadata);
    if (isTaken && walk.unknown === 'refuse') own = withoutKeysOfOthers(own, isTaken, target);
  } else if (!metadata.schema) {
    if (metadata.type === 'query' && walk.isAbsent(input)) return undefined;
    if (input == null && !isRequired && resolverNoteFor(metadata)?.names.has(name)) return input;
  }

  const result = checkOf(target.schema.rule)(own, walk, 0);
  if (result instanceof Pending) return result.promise.then((settled) => finish(settled, input, metadata));
  return finish(result, input, metadata);
}

function walkFor(
  { type }: ArgumentMetadata,
  target: ArgumentSchema,
  options: CoerceOptions,
  isFormBody: boolean,
): Walk {
  // A route's parameters and what a custom decorator reads are not the client's choice, so other keys are no fault.
  const isClientsChoice = type === 'body' || type === 'query';
  const {
    unknown = target.onlyConverts ? 'keep' : isClientsChoice ? 'refuse' : 'strip',
    blank = type === 'query' ? 'absent' : undefined,
  } = options;
  const isText = isFormBody || type === 'query' || type === 'param';
  return startWalk({ unknown, blank, form: options.form ?? (isText && 'mild') }, true);
}

/** A class without rules refuses nothing: it may type an entity that a later pipe loads, or an earlier one made. */
function isConvertible(input: unknown, { metatype }: ArgumentMetadata): boolean {
  return isRecord(input) && !(input instanceof metatype!);
}

function resolverNoteFor({ type, metatype }: ArgumentMetadata): ResolverNote | undefined {
  return type === 'body' && metatype ? resolverNotes.get(metatype) : undefined;
}

function takenInResolvers(metadata: ArgumentMetadata): Note['isTaken'] {
  const taken = resolverNoteFor(metadata)?.taken;
  return taken?.size ? (key) => taken.has(key) : undefined;
}

/** `isTaken` holds for the keys of all arguments, those of this one included. */
function withoutKeysOfOthers(
  input: unknown,
  isTaken: (key: string) => boolean,
  target: ArgumentSchema,
): unknown {
  const own = keysOf(target);
  if (!own || !isRecord(input)) return input;
  const isOfAnother = (key: string): boolean =>
    isTaken(key) && !own.includes(key) && !own.includes(stemOf(key));
  return withKeys(input, (key) => !isOfAnother(key));
}

function finish(result: unknown, input: unknown, { type, data }: ArgumentMetadata): unknown {
  if (result instanceof Failure) {
    // A custom decorator may read what the client did not send, such as its session.
    let failure = type === 'custom' ? withoutQuotes(result, input) : result;
    if (typeof data === 'string') failure = new Failure([], [{ key: data, failure }], undefined);
    throw Object.assign(new CoercionError(failure), AS_BAD_REQUEST);
  }
  if (isObject(result)) {
    (origins.get(result) ?? origins.add(result, { input })).input = input; // a custom rule may give one object twice
    noteChecked(result);
  }
  return result;
}
