import { Failure, Pending } from '../../schema/outcome';
import type { Check } from '../../schema/walk';

/** Uses `test` only to choose the next check. What it finds is neither reported nor counted. */
export function branchOn(test: Check, passed: Check, failed: Check): Check {
  return (value, walk, depth) => {
    const { issues } = walk;
    const choose = (result: unknown): unknown => {
      walk.issues = issues;
      return (result instanceof Failure ? failed : passed)(value, walk, depth);
    };
    const result = test(value, walk, depth);
    return result instanceof Pending ? result.map(choose) : choose(result);
  };
}
