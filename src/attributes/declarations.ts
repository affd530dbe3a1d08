import { lineageOf, type Class } from '../schema/classes';
import { DefinitionError } from '../schema/definition-error';
import type { Fetcher } from './fetchers';

/** What one `@Attribute` recorded. */
export interface AttributeDeclaration {
  readonly owner: Class;
  readonly name: string;
  readonly key: string;
  readonly coercer: unknown;
  readonly fetcher: Fetcher;
}

const declared = new WeakMap<Class, Map<string, AttributeDeclaration>>();

export function recordAttribute(declaration: AttributeDeclaration): void {
  const { owner, name } = declaration;
  const own = declared.get(owner) ?? new Map<string, AttributeDeclaration>();
  if (own.has(name)) throw new DefinitionError(`${owner.name}.${name} has @Attribute twice. Keep one.`);
  declared.set(owner, own.set(name, declaration));
}

export function ownAttributesOf(target: Class): AttributeDeclaration[] {
  return [...(declared.get(target)?.values() ?? [])];
}

/** A class's attributes, the inherited ones first. One that is declared again is replaced where it stands. */
export function attributesOf(target: Class): AttributeDeclaration[] {
  return [...new Map(lineageOf(target).flatMap((each) => [...(declared.get(each) ?? [])])).values()];
}
