export { Compel } from './compel';
export type { CompelSchema } from './compel-schema';
export type { CompelArray, CompelHash } from './container-schemas';
export type { CompelDate, CompelNumber, CompelString } from './ordered-schemas';
export { InvalidObjectError, type CompelErrors, type CompelOutput, type CompelResult } from './result';
