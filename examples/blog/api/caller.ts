import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { RunOptions } from 'casework';
import type { IncomingMessage } from 'node:http';
import type { User } from '../user';

/** Fixed tokens stand in for a real sign-in. */
const USERS = new Map<string | undefined, User>([
  ['Bearer writer-token', { name: 'writer' }],
  ['Bearer reader-token', { name: 'reader' }],
]);

/** The options of a run on behalf of whoever sent the request. The user is trusted context, never input. */
export const Caller = createParamDecorator((_, execution: ExecutionContext): RunOptions => {
  const request = execution.switchToHttp().getRequest<IncomingMessage>();
  return { context: { currentUser: USERS.get(request.headers.authorization) }, scope: request };
});
