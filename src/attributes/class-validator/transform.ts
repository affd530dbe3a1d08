import { CoercionError } from '../../schema/engine/coercion-error';
import { issueAt, type Issue } from '../../schema/engine/issues';
import { carryAll, recall } from '../../schema/engine/memory';
import { Failure } from '../../schema/engine/outcome';
import { reportedFailure } from '../../schema/engine/reported-failure';
import type { UnknownKeys, Walk } from '../../schema/engine/walk';
import type { Class } from '../../support/classes';
import { withKeys, type Data } from '../../support/records';
import { Conversion } from '../compiled/conversion';
import {
  conversionPlanOf,
  type ConversionPlan,
  type Discriminator,
  type KeyPlan,
} from '../compiled/conversion-plan';
import { instanceAsInput } from '../declared/instance-as-input';
import { converterOf } from '../stores/transforms';
import { layoutOf, type AttributesOf, type DtoLayout } from './dto-layout';
import { safeCopy } from './safe-copy';

/** Among class-transformer's options, it says that the attributes are coerced afterwards, by the walk. */
export const IN_WALK = Symbol('in a walk');

/** What `plainToInstance` made each instance with attributes from. */
export const sources = new WeakMap<object, Data>();

const OPTIONS = { exposeUnsetFields: false, [IN_WALK]: true };

/** What a conversion throws for a value of the wrong kind: `value.trim()` for a number, `JSON.parse('{')`. */
const WRONG_VALUE = new Set(['TypeError', 'RangeError', 'SyntaxError', 'URIError']);

/**
 * Builds a DTO's instance from input that is safe to convert. Unlike `plainToInstance`, it leaves attributes and unknown
 * keys out, and runs no `@Transform` on its own output.
 */
export class InputConversion extends Conversion {
  /** Whether coerce-instance.ts has work left: an attribute, a key to refuse, or an object from a `@Transform`. */
  isUnfinished = false;
  /** Each instance that was built, with the keys that are left to judge. */
  private readonly built: [instance: Data, input: Data][] = [];
  private byInstance: Map<object, Data> | undefined = undefined;
  /** For each object that a discriminator's member is built from, the name of its tag. */
  private tags: Map<object, string> | undefined = undefined;
  /** The key of the outermost object that is being converted. */
  private key: string | undefined = undefined;

  constructor(
    private readonly root: Data,
    /** Otherwise it is the caller's own input, in which nothing needed copying. */
    private readonly isCopy: boolean,
    private readonly walk: Walk,
    private readonly depth: number,
    private readonly attributesOf: AttributesOf,
  ) {
    super(OPTIONS);
  }

  /** Gives the instance, or a Failure where a value cannot be converted. */
  instanceOf(dto: Class): Data | Failure {
    try {
      const instance = this.toObject(this.root, dto);
      if (this.foreign) this.isUnfinished = true;
      return instance;
    } catch (error) {
      const { key } = this;
      if (key === undefined) throw error;
      const issues = issuesMeantBy(error).map((issue) => issueAt([key, ...issue.path], issue));
      return reportedFailure(issues, this.root, this.walk);
    }
  }

  /** What an instance was built from. Undefined for one that came from elsewhere, such as a `@Transform`. */
  inputOf(instance: object): Data | undefined {
    return (this.byInstance ??= new Map(this.built)).get(instance);
  }

  protected override toObject(given: Data, type: unknown): Data {
    if (typeof type !== 'function' || type === Object || type === Array) return super.toObject(given, type);
    const plan = conversionPlanOf(type);
    const layout = layoutOf(type as Class);
    const tag = this.tags?.get(given);
    // A class without rules is only a type, and takes any key, unless it is the DTO or a discriminator's member.
    const judgesKeys = layout.hasRules || given === this.root || tag !== undefined;
    const policy = given === this.root && this.depth === 0 ? this.walk.unknownAtRoot : this.walk.unknown;
    const ownTag = layout.hasRules ? undefined : tag;
    const keepsUnknown = !judgesKeys || policy === 'keep';
    const source = given.constructor === type ? this.asInput(given, type as Class, keepsUnknown) : given;

    const keys = this.keysToConvert(source, plan, layout, judgesKeys ? policy : 'keep', ownTag);
    const instance = this.build(source, plan, keys);
    if (judgesKeys) dropUnset(instance, layout);
    for (const name of layout.singles) if (Array.isArray(instance[name])) this.isUnfinished = true;
    const isJudged = (key: string): boolean => layout.keys.has(key) || (judgesKeys && key !== ownTag);
    this.built.push([instance, judgesKeys && !ownTag ? source : partOf(source, isJudged)]);
    return instance;
  }

  /** The input that an instance stands for, where it is given for its own class. */
  private asInput(instance: Data, dto: Class, keepsUnknown: boolean): Data {
    const fields = [...this.attributesOf(dto), ...layoutOf(dto).others];
    return instanceAsInput(instance, fields, new (dto as new () => Data)(), keepsUnknown);
  }

  private keysToConvert(
    source: Data,
    plan: ConversionPlan,
    layout: DtoLayout,
    policy: UnknownKeys,
    tag: string | undefined,
  ): string[] {
    const keys = plan.keysOf(source, this.options);
    let hasUnknown = false;
    for (const key in source) if (!layout.keys.has(key)) hasUnknown = true;
    if (!hasUnknown && layout.attributes.length === 0) return keys;
    if (layout.attributes.length > 0 || policy === 'refuse' || this.walk.readsForm) this.isUnfinished = true;
    return keys.filter(
      (key) => layout.converted.has(key) || key === tag || (policy === 'keep' && !layout.reserved.has(key)),
    );
  }

  override fill(instance: Data, source: Data, field: KeyPlan, plan: ConversionPlan): void {
    if (source === this.root) this.key = field.key;
    if (!this.isCopy) return super.fill(instance, source, field, plan);
    const sent = source[field.key];
    const isObject = typeof sent === 'object' && sent !== null;
    const givenBy = (isObject || field.converters) && recall(source, field.key);
    if (givenBy && field.converters?.some((each) => givenBy.includes(each))) {
      // A subclass may have added a transform to those that gave the value.
      const left = field.transforms.filter((each) => !givenBy.includes(converterOf(each)));
      const value = this.transform(sent, left, field, source);
      if (value !== undefined) instance[field.name] = value;
      if (isObject) this.isUnfinished = true;
      return;
    }
    if (givenBy && isObject) source[field.key] = this.copyOfGiven(sent);
    // class-transformer makes a Set only from an array, so it would not take its own output.
    if (sent instanceof Set && field.type?.reflectedType === Set) source[field.key] = [...sent];
    super.fill(instance, source, field, plan);
  }

  /** The safe copy left this value out, in case it was the field's own. It is another rule's. */
  private copyOfGiven(value: unknown): unknown {
    const copy = safeCopy(value, this.walk, this.depth + 1);
    if (copy instanceof Failure) throw new CoercionError(copy);
    return copy;
  }

  /** class-transformer would lose the entries of a Map. */
  protected override toMap(source: object, type: unknown): unknown {
    return super.toMap(source instanceof Map ? (Object.fromEntries(source) as Data) : source, type);
  }

  protected override memberFor(
    value: Data,
    discriminator: Discriminator,
    readsTag: boolean,
  ): { value: unknown } | undefined {
    // An instance that was built before has lost its tag.
    const member =
      super.memberFor(value, discriminator, readsTag) ??
      discriminator.subTypes.find((each) => each.value === value.constructor && each.value !== Object);
    if (member) (this.tags ??= new Map()).set(value, discriminator.property);
    return member;
  }
}

/** A field that got no value is no property, although ES2022 defines each field of a class. */
function dropUnset(instance: Data, { reserved }: DtoLayout): void {
  for (const name in instance) if (instance[name] === undefined && !reserved.has(name)) delete instance[name];
}

function partOf(source: Data, takes: (key: string) => boolean): Data {
  const part = withKeys(source, takes);
  carryAll(source, part);
  return part;
}

function issuesMeantBy(error: unknown): Issue[] {
  if (error instanceof CoercionError) return error.issues;
  if (!WRONG_VALUE.has((error as Error | undefined)?.name ?? '')) throw error;
  return [{ path: [], code: 'not_valid', message: 'is not a kind of value that can be converted' }];
}
