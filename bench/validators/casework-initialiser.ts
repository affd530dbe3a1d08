// The same `x!: T` fields in a class with an initialiser. Its constructor has to run, so absent fields are deleted.
import { Attribute, member, optional } from 'casework';
import { using } from './casework';
import * as fields from './casework-fields';
import { STATUSES, type Contender } from './inputs';

class Body extends fields.Body {
  @Attribute(member(STATUSES), optional) status = 'draft';
}

export const contender: Contender = { ...fields.contender, body: using(Body) };
