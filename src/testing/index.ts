import 'reflect-metadata';

export { failEachStep, type FailEachStepOptions, type FailurePoint } from './fail-each-step';
