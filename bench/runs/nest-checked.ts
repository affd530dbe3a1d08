import type { RunSteps } from './counter';
import * as nest from './nest';
import { CheckedFifth } from './steps';

export const start = (): Promise<RunSteps> => nest.start(CheckedFifth);
