export type Encoding = 'UTF-8' | 'UTF-16LE' | 'UTF-16BE';

/** By the first bytes in hex: a byte-order mark, or the zeros around the ASCII character that starts JSON. */
const SIGNS: [start: RegExp, name: string][] = [
  [/^(..000000|fffe0000)/, 'UTF-32LE'],
  [/^(000000..|0000feff)/, 'UTF-32BE'],
  [/^(fffe|..00)/, 'UTF-16LE'],
  [/^(feff|00..)/, 'UTF-16BE'],
  [/^2b2f76/, 'UTF-7'],
  [/^84319533/, 'GB18030'],
  [/^1f8b/, 'gzip'],
  [/^504b0304/, 'zip'],
];

/** A code page such as Windows-1252 has no sign. It shows in each line that is not valid UTF-8. */
export function encodingOf(start: Buffer): Encoding {
  const hex = start.toString('hex', 0, 4);
  const name = SIGNS.find(([sign]) => sign.test(hex))?.[1] ?? 'UTF-8';
  if (name === 'UTF-8' || name === 'UTF-16LE' || name === 'UTF-16BE') return name;
  throw new Error(`The file is ${name}. Save it as plain UTF-8 or UTF-16 text.`);
}
