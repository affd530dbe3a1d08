import type { MaybePromise } from '../schema/thenable';

/** Calls `each` for one item after the other, and waits only where it gives a promise. */
export function inOrder<Item>(
  items: readonly Item[],
  each: (item: Item) => MaybePromise<void>,
): MaybePromise<void> {
  for (let index = 0; index < items.length; index++) {
    const pending = each(items[index]!);
    if (pending) return index + 1 === items.length ? pending : finishAfter(pending, items, index + 1, each);
  }
}

async function finishAfter<Item>(
  first: Promise<void>,
  items: readonly Item[],
  start: number,
  each: (item: Item) => MaybePromise<void>,
): Promise<void> {
  await first;
  for (let index = start; index < items.length; index++) {
    const pending = each(items[index]!);
    if (pending) await pending;
  }
}
