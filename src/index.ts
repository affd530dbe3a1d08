import 'reflect-metadata';

export * from './attributes';
export * from './schema';
