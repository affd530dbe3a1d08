import { MAX_PARSED_LENGTH } from './limits';

/**
 * A JSON Schema pattern for whole numbers as text. It allows each count of digits whose numbers all lie
 * within the bounds, so it may leave out some that lie near a bound.
 */
export function digitsPattern(min: bigint | undefined, max: bigint | undefined): string | undefined {
  const negative = digitsFor(max === undefined ? undefined : -max, min === undefined ? undefined : -min);
  const forms = [
    (min ?? 0n) <= 0n && (max ?? 0n) >= 0n && '0',
    digitsFor(min, max),
    negative && `-${negative}`,
  ];
  return forms.some(Boolean) ? `^(${forms.filter(Boolean).join('|')})$` : undefined;
}

function digitsFor(min = 1n, max: bigint | undefined): string | undefined {
  if (max !== undefined && max < 1n) return undefined;
  const fewest = min <= 1n ? 1 : String(min - 1n).length + 1;
  const most = max === undefined ? MAX_PARSED_LENGTH : String(max + 1n).length - 1;
  if (fewest > most) return undefined;
  return `[1-9][0-9]{${fewest - 1},${max === undefined ? '' : most - 1}}`;
}
