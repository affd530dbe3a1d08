import { hookClass, hookField } from './class-validator/transformer-hook';
import { isHooked, reportField, reportSkippedFields } from './class-validator/validator-hook';
import { recordAttribute, type AttributeDeclaration } from './declarations';

/** Each is called after every declaration. */
export const attributeListeners: (() => void)[] = [];

/** Records an attribute here, and with class-transformer and class-validator. The class itself is untouched. */
export function declareAttribute(declaration: AttributeDeclaration): void {
  const { owner, name } = declaration;
  recordAttribute(declaration);
  if (!isHooked(owner)) {
    hookClass(owner);
    reportSkippedFields(owner);
  }
  hookField(owner, name);
  reportField(declaration);
  for (const listener of attributeListeners) listener();
}
