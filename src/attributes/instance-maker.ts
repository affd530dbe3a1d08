import { lineageOf } from '../schema/classes';
import { DefinitionError } from '../schema/definition-error';
import type { Data } from '../schema/records';
import type { Shape } from '../schema/shape';

type DtoClass = new () => Data;

const COMMENTS = /\/\*[^]*?\*\/|\/\/.*/g;
const ONLY_BARE_FIELDS = /^class(?: [\w$]+)?(?: extends [\w$.]+)? \{(?:\s*[\w$]+;)*\s*\}$/;

/**
 * How a DTO's instances are made. `x?: T` compiled for ES2022 is an own property, and deleting an absent one
 * makes the object several times slower. So a constructor that does nothing but define those is not run.
 */
export function instanceMaker(
  Dto: DtoClass,
  attributeNames: readonly string[],
): Pick<Shape, 'create' | 'placeholders'> {
  const fields = Object.keys(firstInstance(Dto));
  const isDispensable =
    fields.length > 0 &&
    fields.every((name) => attributeNames.includes(name) && !(name in Dto.prototype)) &&
    lineageOf(Dto).every((each) =>
      ONLY_BARE_FIELDS.test(Function.prototype.toString.call(each).replace(COMMENTS, '')),
    );
  if (!isDispensable) return { create: () => new Dto(), placeholders: new Set(fields) };

  function Bare(): void {}
  Bare.prototype = Dto.prototype as object;
  return { create: () => new (Bare as unknown as DtoClass)() }; // a function is a constructor too
}

export function firstInstance(Dto: DtoClass): Data {
  try {
    return new Dto();
  } catch (cause) {
    throw new DefinitionError(
      `${Dto.name} cannot be built without arguments, as a DTO is. Make its constructor's parameters optional.`,
      { cause },
    );
  }
}
