import { readInteger } from '../../schema/numbers';
import { aNumber, checkOptions, checkRange } from '../../schema/options';
import { Schema } from '../../schema/schema';
import { bounded, type Bounds } from './bounds';

/**
 * A whole number that JavaScript holds exactly, or its decimal text.
 *
 * @example
 * integer({ min: 1 })
 */
export function integer(options: Bounds = {}): Schema<number> {
  checkOptions('integer()', options, { min: aNumber, max: aNumber });
  checkRange('integer()', options.min, options.max);
  const min = Math.max(options.min ?? -Infinity, Number.MIN_SAFE_INTEGER);
  const max = Math.min(options.max ?? Infinity, Number.MAX_SAFE_INTEGER);
  return new Schema({
    build() {
      const check = bounded(readInteger, { min, max });
      // Small enough to be inlined into an object's walk. Adding 0 turns -0 into 0.
      return (value) =>
        typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
          ? value + 0
          : check(value);
    },
    toJson: () => ({ type: 'integer', minimum: min, maximum: max }),
  });
}
