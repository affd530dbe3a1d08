// In a new process: the import, then 500 different DTO classes, each declared and used once.
export interface FirstUse {
  importMs: number;
  declareMs: number;
  useMs: number;
}

const CLASSES = 500;

function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import statement could not be timed
const [casework, importMs] = timed(() => require('casework') as typeof import('casework'));
const { array, Attribute, boolean, coerce, datetime, float, integer, member, required, string } = casework;

const FIELDS = [
  [() => string({ min: 1, max: 100 }), 'Hello'],
  [() => integer({ min: 1 }), 3],
  [() => float({ min: 0 }), 1.5],
  [() => boolean(), true],
  [() => member(['draft', 'published']), 'draft'],
  [() => datetime(), '2024-05-18T21:30:00Z'],
  [() => array(string()), ['a']],
] as const;

function declare(index: number): [new () => object, object] {
  class Dto {}
  const input: Record<string, unknown> = {};
  for (const [place, [coercer, value]] of FIELDS.entries()) {
    const name = `field${index}_${place}`; // so that no two classes share compiled code
    Attribute(coercer(), required)(Dto.prototype, name);
    input[name] = value;
  }
  return [Dto, input];
}

const [classes, declareMs] = timed(() => Array.from({ length: CLASSES }, (_, index) => declare(index)));
const [, useMs] = timed(() => classes.map(([Dto, input]) => coerce(Dto, input)));
process.send!({ importMs, declareMs: declareMs / CLASSES, useMs: useMs / CLASSES } satisfies FirstUse);
