import type { Issue } from '../../schema/engine/issues';
import type { Walk } from '../../schema/engine/walk';
import type { Class } from '../../support/classes';
import type { MaybePromise } from '../../support/maybe-promise';
import { isRecord, type Data } from '../../support/records';
import { planValidation, type ValidationPlan } from '../compiled/validation-plan';
import { attributesOf } from '../declared/attribute-registry';
import { constraintsOf, isAsyncConstraint } from '../stores/constraints';
import type { Constraint } from '../stores/validator-storage';
import { withoutValue } from './coerce-instance';
import { layoutOf } from './dto-layout';
import { ReportingValidation } from './reporting-validation';
import { inputKeyOf, typesOf } from './transformed-fields';

/** An async rule may cost a query, so it is asked only about input that has passed the field's other rules. */
export function planForInput(target: Class, constraints: Constraint[]): ValidationPlan {
  return planValidation(target.name, constraints, isAsyncConstraint);
}

interface DtoPlan extends ValidationPlan {
  /** The attributes that have rules beside them. */
  readonly attributes: readonly string[];
}

const dtoPlans = new WeakMap<object, DtoPlan>();

function dtoPlanOf(target: Class): DtoPlan {
  let plan = dtoPlans.get(target);
  if (plan) return plan;
  const own = planForInput(target, constraintsOf(target));
  const names = attributesOf(target).map(({ name }) => name);
  plan = { ...own, attributes: names.filter((name) => Object.hasOwn(own.byName, name)) };
  dtoPlans.set(target, plan);
  return plan;
}

function classOf({ constructor }: object): Class {
  return (typeof constructor === 'function' ? constructor : Object) as Class;
}

/** The rules of an instance that was built from input. */
class InputValidation extends ReportingValidation {
  constructor(private readonly rootPlan: ValidationPlan | undefined) {
    super();
  }

  protected planOf(object: object): ValidationPlan {
    if (this.rootPlan && this.depth === 0) return this.rootPlan;
    const plan = dtoPlanOf(classOf(object));
    if (plan.attributes.length === 0) return plan;
    // The rules on an attribute run only if it has a value that passed its coercer.
    const missing =
      withoutValue.get(object) ??
      new Set(plan.attributes.filter((name) => (object as Data)[name] === undefined));
    if (missing.size === 0) return plan;
    return {
      ...plan,
      properties: plan.properties.filter(({ name }) => !missing.has(name)),
      unrolled: undefined,
    };
  }

  /**
   * An object without rules passes if the DTO asked for it: a `@Transform` made it, or a `@Type` named its class.
   * One that no member of a discriminator matches does not.
   */
  protected refusesWithoutRules(object: object, holder: Constraint | undefined): boolean {
    const own = classOf(object);
    if (!holder || layoutOf(own).hasRules) return false;
    const field = layoutOf(classOf(this.parent)).others.find(({ name }) => name === holder.propertyName);
    if (!field || !isRecord(object)) return true;
    if (field.hasTransform) return false;
    return field.type?.options.discriminator ? !typesOf(field).includes(own) : own === Object;
  }
}

/**
 * Runs class-validator's rules on an instance that was built from input, and gives what `next` makes of the issues,
 * or a Pending. `plan` stands in for the rules of its class.
 */
export function runConstraints(
  object: object,
  walk: Walk,
  next: (issues: Issue[]) => unknown,
  plan?: ValidationPlan,
): unknown {
  const issues = new InputValidation(plan).issuesIn(object, inputKeyOf);
  if (Array.isArray(issues)) return next(issues);
  return walk.wait(issues).map((found) => next(found as Issue[])); // it is the promise's value
}

const NO_GROUPS: readonly string[] = [];
const plansByGroups = new WeakMap<readonly string[], WeakMap<Class, ValidationPlan>>();

/** The rules of an object that the app made, such as an entity. The limits on input do not apply to it. */
class EntityValidation extends ReportingValidation {
  protected override readonly isLimited = false;

  constructor(private readonly groups: readonly string[] | undefined) {
    super();
  }

  protected planOf(object: object): ValidationPlan {
    const { groups = NO_GROUPS } = this;
    if (!plansByGroups.has(groups)) plansByGroups.set(groups, new WeakMap());
    const plans = plansByGroups.get(groups)!;
    const target = classOf(object);
    if (!plans.has(target)) plans.set(target, planValidation(target.name, constraintsOf(target, groups)));
    return plans.get(target)!;
  }

  /** With groups, an object may well have no rule that counts. */
  protected refusesWithoutRules(object: object): boolean {
    return this.groups === undefined && attributesOf(classOf(object)).length === 0;
  }
}

/** What `validate` would find, leaving aside what `@Attribute` adds. */
export function constraintIssuesOf(object: object, groups?: readonly string[]): MaybePromise<Issue[]> {
  return new EntityValidation(groups).issuesIn(object, (_, name) => name);
}
