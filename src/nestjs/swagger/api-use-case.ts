import type { Settings } from '../../executor/settings';
import { lineageOf, type Class } from '../../schema/classes';
import { DefinitionError } from '../../schema/definition-error';
import { checkOptions, oneOf } from '../../schema/options';
import type { UseCaseClass } from '../../use-case/base-use-case';
import { describeSchema, setExtraModels } from './components';
import { PARAMETERS } from './metadata-keys';
import { parametersFor, type Parameter } from './route-parameters';

export interface ApiUseCaseOptions {
  /** Where the keys go that are not in the path. By default the query for GET, HEAD and DELETE, else the body. */
  in?: 'body' | 'query';
}

interface Route extends ApiUseCaseOptions {
  readonly useCase: UseCaseClass;
  readonly method: string | symbol;
}

const routes = new WeakMap<Class, Route[]>();
const ours = new WeakSet<Parameter>();

/**
 * Documents the input of a use case's whole plan on a route, for @nestjs/swagger. It checks nothing: the run does.
 *
 * @example
 * \@Post(':id/comments')
 * \@ApiUseCase(CommentOnPost)
 * comment(\@Param('id') id: string, \@Body() body: object) {}
 */
export function ApiUseCase(useCase: UseCaseClass, options: ApiUseCaseOptions = {}): MethodDecorator {
  return (target, method) => {
    const controller = target.constructor as Class;
    const place = `${controller.name}.${String(method)}: @ApiUseCase`;
    checkOptions(place, options, { in: oneOf('body', 'query') });
    if (useCase === undefined)
      throw new DefinitionError(`${place} got undefined. Is the case's import circular?`);
    routes.set(controller, [...(routes.get(controller) ?? []), { ...options, useCase, method }]);
    // For an app without CaseworkModule. The route's other decorators have yet to run.
    queueMicrotask(() => {
      try {
        describeRoute(controller, { ...options, useCase, method });
      } catch {
        // A wrong declaration is reported by CaseworkModule at start-up, or else by the case's first run.
      }
    });
  };
}

/** Under an app's own settings, which say what is `given` and so no input. */
export function describeRoutes(controller: Class, settings: Settings): void {
  for (const route of lineageOf(controller).flatMap((each) => routes.get(each) ?? [])) {
    describeRoute(controller, route, settings);
  }
}

function describeRoute(controller: Class, route: Route, settings?: Settings): void {
  const handler = Reflect.get(controller.prototype as object, route.method) as object;
  const { json, models } = describeSchema(route.useCase, settings);
  const listed = (Reflect.getMetadata(PARAMETERS, handler) ?? []) as Parameter[];
  const users = listed.filter((each) => !ours.has(each));
  // The user's own `@ApiBody`, `@ApiQuery` or `@ApiParam` wins.
  const added = parametersFor(json, controller, route.method, route.in).filter(
    (each) => !users.some((own) => own.in === each.in && (own.in === 'body' || own.name === each.name)),
  );
  for (const each of added) ours.add(each);
  Reflect.defineMetadata(PARAMETERS, [...users, ...added], handler);
  setExtraModels(handler, models);
}
