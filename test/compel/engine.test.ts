import { expect } from 'chai';
import {
  array,
  Attribute,
  BaseUseCase,
  coerce,
  Compel,
  DefinitionError,
  integer,
  lazy,
  nullable,
  optional,
  required,
  RequiredContext,
  string,
  toJsonSchema,
  tryCoerce,
  tryCoerceAsync,
  UseCase,
  variant,
  type Infer,
  type Schema,
} from 'casework';

describe('a Compel schema among the others', () => {
  const post = Compel.hash()
    .required()
    .keys({
      title: Compel.string().required(),
      votes: Compel.integer().default(0),
      author: Compel.hash().keys({ name: Compel.string() }),
    });

  it('is a use case’s input, and puts its keys in the context', async () => {
    @UseCase({ input: post })
    class CreatePost extends BaseUseCase<Infer<typeof post>> {
      perform() {
        this.context.shout = this.input.title.toUpperCase();
      }
    }
    const context = await CreatePost.perform({ title: 'a' });
    expect(context.toHash()).to.deep.equal({ title: 'a', votes: 0, shout: 'A' });
    const refused = await CreatePost.perform({ votes: 'x', admin: true });
    expect(refused.errors[0].issues).to.deep.equal([
      { path: ['title'], code: 'not_present', message: 'is required' },
      { path: ['votes'], code: 'not_numeric', message: "'x' is not a valid Integer" },
      { path: ['admin'], code: 'unknown', message: 'is not allowed' },
    ]);
  });

  it('judges a key of @RequiredContext', async () => {
    @UseCase()
    @RequiredContext({ post, note: Compel.string() })
    class Publish extends BaseUseCase {}
    expect((await Publish.perform({ post: { title: 'a', id: 1 } })).completed).to.equal(true);
    expect((await Publish.perform({ note: 1 })).errors[0].contextErrors).to.deep.equal({
      post: ['is required'],
      note: ["'1' is not a valid String"],
    });
  });

  it('leaves absence to the fetcher under @Attribute, where null is a value', () => {
    class Dto {
      @Attribute(Compel.string().minLength(2), required) name!: string;
      @Attribute(Compel.integer().required().default(5), optional) age?: number;
      @Attribute(nullable(Compel.date()), optional) born?: Date | null;
    }
    expect({ ...coerce(Dto, { name: 'ab', born: null }) }).to.deep.equal({ name: 'ab', born: null });
    expect(tryCoerce(Dto, {})).to.deep.include({ errors: { name: 'not_present' } });
    expect(tryCoerce(Dto, { name: null })).to.deep.include({ errors: { name: 'not_valid' } });
  });

  it('requires a coercer or a DTO among its keys', () => {
    class Author {
      @Attribute(string, required) name!: string;
    }
    const schema = Compel.hash().keys({ id: integer, author: Author }).required();
    expect(schema.validate({}).errors).to.deep.equal({ id: ['is required'], author: ['is required'] });
    expect(Compel.runOrThrow({ id: '1', author: { name: 'a' } }, schema).author).to.be.instanceOf(Author);
    expect(Compel.run({}, Author).value).to.deep.equal({ errors: { name: ['is required'] } });
  });

  it('follows the caller’s choice on unknown keys, unless it has its own or declares no keys', () => {
    const input = { title: 'a', author: { admin: true } };
    expect(tryCoerce(post, input)).to.deep.include({ errors: { author: { admin: 'unknown' } } });
    expect(coerce(post, input, { unknown: 'keep' }).author).to.deep.equal({ admin: true });
    expect(coerce(post.unknown('strip'), { title: 'a', b: 1 })).to.deep.equal({ title: 'a', votes: 0 });
    expect(coerce(array(Compel.hash()), [{ a: 1 }])).to.deep.equal([{ a: 1 }]);
  });

  it('is a member of a variant', () => {
    const item = variant('kind', { post });
    expect(coerce(item, { kind: 'post', title: 'a' })).to.deep.equal({ kind: 'post', title: 'a', votes: 0 });
  });

  it('contains itself through lazy', () => {
    type Link = { next?: Link } | null | undefined;
    const link: Schema<Link> = Compel.hash().keys({ next: lazy(() => link) });
    expect(Compel.run({ next: { next: {} } }, link).valid).to.equal(true);
    const loop: Link = {};
    loop.next = loop;
    expect(Compel.run(loop, link).issues.map(({ code }) => code)).to.deep.equal(['too_deep']);
  });

  it('asks an async predicate only if the other rules pass', async () => {
    const asked: string[] = [];
    const name = Compel.string()
      .if(async (text) => asked.push(text) && text !== 'taken', { message: '{{value}} is in use' })
      .minLength(1);
    expect(await tryCoerceAsync(name, '')).to.deep.include({ errors: 'too_short' });
    expect(await tryCoerceAsync(name, 'free')).to.deep.equal({ ok: true, value: 'free' });
    expect(await tryCoerceAsync(name, 'taken')).to.have.nested.property(
      'issues[0].message',
      'taken is in use',
    );
    expect(asked).to.deep.equal(['free', 'taken']);
  });

  it('never takes a promise for a pass', () => {
    expect(() =>
      Compel.any()
        .if(async () => false)
        .validate(null),
    ).to.throw(DefinitionError, 'async');
    expect(() =>
      Compel.any()
        .if(() => Promise.resolve(false))
        .validate(1),
    ).to.throw(DefinitionError, 'async');
  });

  it('describes its input as JSON Schema', () => {
    const schema = Compel.hash().keys({
      code: Compel.string().in(['PT', 'GB']).default('PT'),
      age: Compel.integer().min(1).max(9).required(),
      tags: Compel.array().items(Compel.string().maxLength(3)).minLength(1),
      at: Compel.datetime(),
    });
    expect(toJsonSchema(schema, { target: 'openapi-3.0' })).to.deep.equal({
      type: 'object',
      properties: {
        code: { type: 'string', enum: ['PT', 'GB'], default: 'PT' },
        age: { type: 'integer', minimum: 1, maximum: 9 },
        tags: { type: 'array', items: { type: 'string', maxLength: 3 }, minItems: 1 },
        at: { type: 'string', format: 'date-time' },
      },
      required: ['age'],
      additionalProperties: false,
    });
  });
});
