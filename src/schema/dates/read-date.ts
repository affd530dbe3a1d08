import { types } from 'node:util';
import { MAX_PARSED_LENGTH, TOO_LONG_TO_PARSE } from '../limits';
import { refusal, type Failure } from '../outcome';
import type { JsonSchema, JsonWriter } from '../rule';
import { MS_PER_DAY } from './calendar';
import { parseIso } from './iso';

/** The furthest that a Date reaches from 1970, in milliseconds. */
const MAX_TIME = 8.64e15;

/** The one date reader, and the JSON Schema of what it reads. */
export interface DateReader {
  readonly read: (value: unknown) => Date | Failure;
  readonly toJson: (writer: JsonWriter) => JsonSchema;
}

/** With `dayOnly` it gives UTC midnight. */
export function dateReader(dayOnly: boolean): DateReader {
  const wrong = refusal(
    'not_valid',
    dayOnly ? 'must be a date like 2024-05-18' : 'must be a date and time like 2024-05-18T21:30:00Z',
  );
  return {
    read(value) {
      let time: number;
      if (typeof value === 'string') {
        if (value.length > MAX_PARSED_LENGTH) return TOO_LONG_TO_PARSE;
        time = parseIso(value, dayOnly);
      } else {
        time = types.isDate(value) ? value.getTime() : NaN;
        if (dayOnly) time = Math.floor(time / MS_PER_DAY) * MS_PER_DAY;
      }
      return Math.abs(time) <= MAX_TIME ? new Date(time) : wrong;
    },
    toJson: ({ side }) => ({ type: 'string', format: dayOnly && side === 'input' ? 'date' : 'date-time' }),
  };
}
