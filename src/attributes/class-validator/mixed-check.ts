import { carry } from '../../schema/engine/memory';
import { Failure, NOT_AN_OBJECT, whenSettled } from '../../schema/engine/outcome';
import { mergeFailures, reportedFailure } from '../../schema/engine/reported-failure';
import type { Check } from '../../schema/engine/walk';
import type { Class } from '../../support/classes';
import { isRecord, readOwn, writeOwn } from '../../support/records';
import { surveyInput } from '../compiled/survey-input';
import { instanceCoercerOf } from './coerce-instance';
import { layoutOf, onlyReadsInput, type AttributesOf } from './dto-layout';
import { runConstraints } from './run-constraints';
import { safeCopyInto } from './safe-copy';
import { InputConversion } from './transform';

/**
 * The check of a class that has decorators of class-validator or class-transformer. The instance is built from
 * the input or a safe copy of it, the attributes are coerced into it, and class-validator's rules come last.
 */
export function mixedCheck(dto: Class, attributesOf: AttributesOf): Check {
  // A mistake in the class shows now. Without attributes, most input never needs the coercer.
  if (layoutOf(dto).attributes.length > 0) instanceCoercerOf(dto, attributesOf);
  const attributeKeys = new Set(attributesOf(dto).map(({ key }) => key));
  const isOnlyRead = onlyReadsInput(dto);

  return (input, walk, depth) => {
    if (!isRecord(input)) return NOT_AN_OBJECT;
    const needsCopy = !isOnlyRead || walk.blankIsAbsent || surveyInput(input, depth) !== 'ordinary';
    const copy = needsCopy ? safeCopyInto(input, {}, walk, depth, attributeKeys) : input;
    if (copy instanceof Failure) return copy;
    const conversion = new InputConversion(copy, needsCopy, walk, depth, attributesOf);
    const instance = conversion.instanceOf(dto);
    if (instance instanceof Failure) return instance;
    for (const key of attributeKeys) {
      writeOwn(copy, key, readOwn(input, key));
      carry(input, key, copy);
    }

    const coerced = conversion.isUnfinished
      ? instanceCoercerOf(dto, attributesOf)(instance, conversion, walk, depth)
      : instance;
    return whenSettled(coerced, (settled) => {
      if (settled instanceof Failure && walk.stopped) return settled;
      return runConstraints(instance, walk, (issues) => {
        if (issues.length === 0) return settled;
        const failure = reportedFailure(issues, instance, walk);
        if (settled instanceof Failure) return mergeFailures(settled, failure);
        return new Failure(failure.problems, failure.entries, instance, failure.uncounted);
      });
    });
  };
}
