import type { ClassNames } from './class-names';
import { shapeOf, type Shape } from './object-types';

/** Is given a value that cannot be stored, and words such as "it is a function". */
export type OnUnstorable = (value: unknown, words: string) => void;

/** Collects the objects that can be reached from some values, as they are at one moment. */
export class Survey {
  private readonly shapes = new Map<object, Shape>();
  /** Errors hold sockets and the like, which are left out without a word. So they are entered last. */
  private readonly errors: Shape[] = [];

  constructor(private readonly classes: ClassNames) {}

  add(root: unknown, onUnstorable?: OnUnstorable): void {
    const open: Shape[] = [];
    const visit = (value: unknown, holder?: Shape, index = 0): void => {
      const shape = this.newShapeOf(value);
      if (typeof shape === 'string') onUnstorable?.(value, `${placeIn(holder, index)} ${shape}`);
      else if (shape) (onUnstorable && shape.type === 'error' ? this.errors : open).push(shape);
    };
    visit(root);
    if (!onUnstorable) for (const error of this.errors.splice(0)) open.push(error);
    for (const holder of open) holder.parts.forEach((part, index) => visit(part, holder, index));
  }

  /** Every object that the values lead to. */
  finish(): ReadonlyMap<object, Shape> {
    this.add(undefined);
    return this.shapes;
  }

  private newShapeOf(value: unknown): Shape | string | undefined {
    if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
    if (typeof value !== 'object' || value === null || this.shapes.has(value)) return undefined;
    const shape = shapeOf(value, this.classes);
    if (typeof shape !== 'string') this.shapes.set(value, shape);
    return shape;
  }
}

function placeIn(holder: Shape | undefined, index: number): string {
  if (!holder) return 'it is';
  const hasFields = holder.type === 'object' || holder.type === 'dictionary';
  return hasFields ? `a field ${JSON.stringify(holder.parts[index - 1])} in it is` : 'it holds';
}
