import { BaseUseCase, ContextReader, UseCase } from 'casework';
import type { User } from '../user';

@UseCase({ once: true })
export class Authenticate extends BaseUseCase {
  @ContextReader({ optional: true }) declare readonly currentUser?: User;

  // In setup, so that a stranger is turned away before any transaction opens.
  setup() {
    if (!this.currentUser) this.failure('unauthorized', 'sign in first');
  }
}
