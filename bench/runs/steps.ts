// Written out, as classes from one factory would share their code and its inline caches.
import {
  Attribute,
  BaseUseCase,
  ContextAccessor,
  ContextWriter,
  Depends,
  integer,
  required,
  UseCase,
} from 'casework';
import { Counter } from './counter';

@UseCase()
class First extends BaseUseCase {
  @ContextAccessor() declare first: number;
  constructor(private readonly counter: Counter) {
    super();
  }
  async perform() {
    this.first = this.counter.start(this.first);
  }
}

@UseCase()
class Second extends BaseUseCase {
  @ContextWriter() declare second: number;
  constructor(private readonly counter: Counter) {
    super();
  }
  async perform() {
    this.second = this.counter.add(2);
  }
}

@UseCase()
class Third extends BaseUseCase {
  @ContextWriter() declare third: number;
  constructor(private readonly counter: Counter) {
    super();
  }
  async perform() {
    this.third = this.counter.add(3);
  }
}

@UseCase()
class Fourth extends BaseUseCase {
  @ContextWriter() declare fourth: number;
  constructor(private readonly counter: Counter) {
    super();
  }
  async perform() {
    this.fourth = this.counter.add(4);
  }
}

@UseCase()
@Depends(First, Second, Third, Fourth)
export class Fifth extends BaseUseCase {
  @ContextWriter() declare fifth: number;
  constructor(private readonly counter: Counter) {
    super();
  }
  async perform() {
    this.fifth = this.counter.add(5);
  }
}

/** The same run, whose input is declared and checked. */
@UseCase()
@Depends(First, Second, Third, Fourth)
export class CheckedFifth extends BaseUseCase {
  @Attribute(integer({ min: 0 }), required) declare first: number;
  @ContextWriter() declare fifth: number;
  constructor(private readonly counter: Counter) {
    super();
  }
  async perform() {
    this.fifth = this.counter.add(5);
  }
}
