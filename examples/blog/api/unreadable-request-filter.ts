import { Catch, HttpException, type ArgumentsHost } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { CoercionError } from 'casework';
import { CaseworkFilter } from 'casework/nestjs';

/** Nest refuses a body that is no JSON before it picks a route. This gives that 400 the form of all the others. */
@Catch(HttpException)
export class UnreadableRequestFilter extends BaseExceptionFilter {
  override catch(error: HttpException, host: ArgumentsHost): void {
    if (error.getStatus() !== 400) super.catch(error, host);
    else new CaseworkFilter().catch(new CoercionError('not_valid', 'cannot be parsed'), host);
  }
}
