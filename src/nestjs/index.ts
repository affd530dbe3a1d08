import 'reflect-metadata';

export { AttributePipe } from './attribute-pipe';
export { CaseworkFilter, type ProblemDetails } from './casework-filter';
export { CaseworkModule } from './casework-module';
export type { CaseworkAsyncOptions, CaseworkFeatureOptions, CaseworkModuleOptions } from './module-options';
export { ApiUseCase, type ApiUseCaseOptions } from './swagger/api-use-case';
