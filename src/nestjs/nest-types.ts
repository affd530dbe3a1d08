// NestJS 12 is ESM only and this package is CommonJS. Without the attribute, TypeScript before 5.8 would refuse
// the published types that name these.
export type {
  ArgumentMetadata,
  ArgumentsHost,
  DynamicModule,
  ExceptionFilter,
  FactoryProvider,
  PipeTransform,
} from '@nestjs/common' with { 'resolution-mode': 'import' };
