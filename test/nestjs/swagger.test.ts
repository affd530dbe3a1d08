import SwaggerParser from '@apidevtools/swagger-parser';
import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import {
  ApiHideProperty,
  ApiProperty,
  ApiQuery,
  ApiSchema,
  DocumentBuilder,
  OmitType,
  PartialType,
  SwaggerModule,
} from '@nestjs/swagger';
import {
  any,
  array,
  Attribute,
  BaseUseCase,
  bigint,
  coerce,
  Compel,
  datetime,
  Depends,
  hash,
  implicit,
  integer,
  lazy,
  member,
  nullable,
  optional,
  partial,
  pick,
  required,
  string,
  UseCase,
  variant,
} from 'casework';
import { ApiUseCase, CaseworkModule } from 'casework/nestjs';
import { expect } from 'chai';
import { IsInt, Max } from 'class-validator';
import { useApps } from './apps';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

@ApiSchema({ name: 'Author' })
class AuthorDto {
  @ApiProperty({ description: 'As printed' }) @Attribute(string({ max: 9 }), required) name!: string;
}

describe('Swagger', () => {
  const { serve } = useApps();

  /** Every document here also passes the OpenAPI validator, which follows each reference. */
  async function documentOf(controller, imports: any[] = []): Promise<any> {
    let text = '';
    await serve({ imports, controllers: [controller] }, undefined, (app) => {
      text = JSON.stringify(SwaggerModule.createDocument(app, new DocumentBuilder().build()));
    });
    await SwaggerParser.validate(JSON.parse(text));
    return JSON.parse(text);
  }

  async function schemasOf(...dtos) {
    class Routes {}
    for (const [index, dto] of dtos.entries()) {
      const name = `route${index}`;
      Routes.prototype[name] = { [name]() {} }[name];
      Reflect.defineMetadata('design:paramtypes', [dto], Routes.prototype, name);
      Body()(Routes.prototype, name, 0);
      Post(name)(Routes.prototype, name, Object.getOwnPropertyDescriptor(Routes.prototype, name)!);
    }
    Controller()(Routes);
    return (await documentOf(Routes)).components.schemas;
  }

  it('shows a DTO in full', async () => {
    class PostDto {
      @Attribute(string({ min: 1, max: 10, pattern: /^a/ }), required) title!: string;
      @Attribute(integer({ min: 1 }), implicit(3), { key: 'page_count' }) pages!: number;
      @Attribute(nullable(member(['a', 'b'])), optional) kind?: string | null;
      @Attribute(datetime(), optional) at?: Date;
      @Attribute(array(array(string({ max: 2 })), { max: 4 }), optional) grid?: string[][];
      @Attribute(AuthorDto, required) author!: AuthorDto;
      @Attribute(hash(string(), AuthorDto), optional) byRole?: Record<string, AuthorDto>;
      @Attribute(any(), optional) extra: unknown;
      @Attribute(Compel.hash().keys({ x: Compel.integer().required() }), optional) point: unknown;
      @IsInt() @Max(5) stars!: number;
    }
    const { PostDto: schema, Author } = await schemasOf(PostDto);
    const { point, ...properties } = schema.properties;
    expect(schema.required).to.eql(['title', 'author', 'stars']);
    expect(point).to.deep.include({ type: 'object', required: ['x'] });
    expect(properties).to.eql({
      title: { type: 'string', minLength: 1, maxLength: 10, pattern: '^a' },
      page_count: { type: 'integer', minimum: 1, default: 3 },
      kind: { type: 'string', enum: ['a', 'b', null], nullable: true },
      at: { type: 'string', format: 'date-time' },
      grid: { type: 'array', maxItems: 4, items: { type: 'array', items: { type: 'string', maxLength: 2 } } },
      author: ref('Author'),
      byRole: { type: 'object', additionalProperties: ref('Author') },
      extra: { allOf: [{}] },
      stars: { type: 'integer', maximum: 5 },
    });
    expect(Author.properties).to.eql({ name: { type: 'string', maxLength: 9, description: 'As printed' } });
  });

  it('shows variants, and DTOs that contain each other', async () => {
    class FolderDto {
      @Attribute(array(lazy(() => FolderDto)), optional) folders?: unknown[];
      @Attribute(array(lazy(() => FileDto)), optional) files?: unknown[];
    }
    class FileDto {
      @Attribute(FolderDto, optional) folder?: FolderDto;
      @Attribute(nullable(AuthorDto), optional) owner: unknown;
      @Attribute(variant('kind', { person: AuthorDto, folder: FolderDto }), required) source: unknown;
    }
    const schemas = await schemasOf(FolderDto);
    expect(schemas.FolderDto.properties.files).to.eql({ type: 'array', items: ref('FileDto') });
    expect(schemas.FileDto.properties.folder).to.eql(ref('FolderDto'));
    expect(schemas.FileDto.properties.owner.anyOf[0]).to.eql(ref('Author'));
    expect(schemas.FileDto.properties.source.oneOf.map(({ properties }) => properties.kind.enum)).to.eql([
      ['person'],
      ['folder'],
    ]);
  });

  it('gives a component to a recursive schema that is no DTO', async () => {
    const nested = array(lazy(() => nested));
    class TreeDto {
      @Attribute(nested, required) tree: any;
    }
    const schemas = await schemasOf(TreeDto);
    expect(schemas.TreeDto.properties.tree).to.eql({ allOf: [ref('TreeDtoSchema')] });
    expect(schemas.TreeDtoSchema).to.eql({ type: 'array', items: ref('TreeDtoSchema') });
  });

  it("adds @ApiProperty's words in either order, and still checks the fields after it", async () => {
    class NoteDto {
      @Attribute(integer(), required) @ApiProperty({ example: 4 }) first!: number;
      @ApiProperty({ description: 'Ids' }) @Attribute(array(integer()), optional) second?: number[];
      @Attribute(string(), required) third!: string;
    }
    expect((await schemasOf(NoteDto)).NoteDto).to.eql({
      type: 'object',
      required: ['first', 'third'],
      properties: {
        first: { type: 'integer', example: 4 },
        second: { type: 'array', items: { type: 'integer' }, description: 'Ids' },
        third: { type: 'string' },
      },
    });
    expect(() => coerce(NoteDto, { first: 1 })).to.throw('"third" is required');
  });

  it("keeps what Nest's CLI plugin generates, as a method or assigned later", async () => {
    const generated = () => ({ size: { required: true, type: () => Number, description: 'In bytes' } });
    class CompiledDto {
      @Attribute(integer(), optional) size?: number;
      static _OPENAPI_METADATA_FACTORY = generated;
    }
    class LoadedDto {
      @Attribute(integer(), optional) size?: number;
    }
    await Promise.resolve();
    Object.assign(LoadedDto, { _OPENAPI_METADATA_FACTORY: generated });
    const schema = { type: 'object', properties: { size: { type: 'integer', description: 'In bytes' } } };
    expect(await schemasOf(CompiledDto, LoadedDto)).to.eql({ CompiledDto: schema, LoadedDto: schema });
  });

  it('shows subclasses and derived classes as they check', async () => {
    class BaseDto {
      @Attribute(string({ max: 3 }), required) code!: string;
      @Attribute(array(AuthorDto), implicit([])) authors!: AuthorDto[];
    }
    class WiderDto extends BaseDto {
      @Attribute(string({ min: 1 }), optional) declare code: string;
    }
    class PatchDto extends partial(BaseDto) {}
    class NestPatchDto extends PartialType(BaseDto) {}
    class NestOmitDto extends OmitType(BaseDto, ['authors']) {}
    const schemas = await schemasOf(BaseDto, WiderDto, PatchDto, NestPatchDto, NestOmitDto);
    const code = { type: 'string', maxLength: 3 };
    const patch = { type: 'object', properties: { code, authors: { type: 'array', items: ref('Author') } } };
    expect(schemas.WiderDto.properties.code).to.eql({ type: 'string', minLength: 1 });
    expect(schemas.WiderDto).not.to.have.property('required');
    expect([schemas.PatchDto, schemas.NestPatchDto]).to.eql([patch, patch]);
    expect(schemas.NestOmitDto).to.eql({ type: 'object', properties: { code }, required: ['code'] });
  });

  it('tells two nested classes of one name apart', async () => {
    class SizeDto {
      @Attribute(integer(), required) width!: number;
      @Attribute(integer(), required) height!: number;
    }
    class BoxDto {
      @Attribute(pick(SizeDto, ['width']), required) top: unknown;
      @Attribute(pick(SizeDto, ['height']), optional) side: unknown;
    }
    const { BoxDto: box, PickSizeDto: top } = await schemasOf(BoxDto);
    expect([box.required, top.required, box.properties.side.required]).to.eql([
      ['top'],
      ['width'],
      ['height'],
    ]);
  });

  it('shows the fields of a query and of a path as parameters', async () => {
    class SearchDto {
      @Attribute(integer({ min: 1 }), implicit(1), { key: 'p' }) page!: number;
      @Attribute(array(member(['a', 'b'])), required) kinds!: string[];
      @Attribute(member([1, 2]), optional) level?: number;
      @Attribute(array(AuthorDto, { max: 2 }), optional) by?: AuthorDto[];
    }
    class IdDto {
      @Attribute(integer({ min: 1 }), required) id!: number;
    }
    @Controller()
    class Routes {
      @Get(':id') search(@Param() path: IdDto, @Query() query: SearchDto) {
        return [path, query];
      }
    }
    expect((await documentOf(Routes)).paths['/{id}'].get.parameters).to.have.deep.members([
      { name: 'id', in: 'path', required: true, schema: { type: 'integer', minimum: 1 } },
      { name: 'p', in: 'query', required: false, schema: { type: 'integer', minimum: 1, default: 1 } },
      {
        name: 'kinds',
        in: 'query',
        required: true,
        schema: { type: 'array', items: { type: 'string', enum: ['a', 'b'] } },
      },
      {
        name: 'by',
        in: 'query',
        required: false,
        schema: { type: 'array', maxItems: 2, items: ref('Author') },
      },
      { name: 'level', in: 'query', required: false, schema: { type: 'integer', enum: [1, 2] } },
    ]);
  });

  it('shows parameters that are choices or objects, with every component that they need', async () => {
    class RangeDto {
      @Attribute(integer(), required) from!: number;
    }
    const nested = array(lazy(() => nested));
    class FilterDto {
      @Attribute(hash(string(), AuthorDto), optional) byRole: unknown;
      @ApiProperty({ description: 'Years' }) @Attribute(nullable(RangeDto), required) range: unknown;
      @Attribute(Compel.hash().keys({ x: Compel.integer().required() }), optional) point: unknown;
      @Attribute(nested, optional) tree: any;
      @Attribute(any(), optional) extra: unknown;
      @ApiHideProperty() @Attribute(any(), optional) debug: unknown;
    }
    class IdDto {
      @Attribute(bigint(), required) id!: bigint;
    }
    class Searches {
      @Get(':id') search(@Param() path: IdDto, @Query() query: FilterDto) {
        return [path, query];
      }
    }
    @Controller()
    class Routes extends Searches {}
    const { parameters } = (await documentOf(Routes, [CaseworkModule.forRoot()])).paths['/{id}'].get;
    const { id, byRole, range, point, tree, extra, ...others } = Object.fromEntries<any>(
      parameters.map((each) => [each.name, each]),
    );
    expect(others).to.eql({});
    expect(id.schema).not.to.have.property('type');
    expect(id.schema.anyOf.map(({ type }) => type)).to.eql(['integer', 'string']);
    expect(byRole.schema).to.eql({ type: 'object', additionalProperties: ref('Author') });
    expect(range).to.include({ required: true, description: 'Years' });
    expect(range.schema.anyOf[0]).to.eql(ref('RangeDto'));
    expect([point.required, point.schema.required]).to.eql([false, ['x']]);
    expect([tree.schema, extra.schema]).to.eql([ref('FilterDtoSchema'), {}]);
  });

  describe('@ApiUseCase', () => {
    @UseCase()
    class FindShop extends BaseUseCase {
      @Attribute(integer({ min: 1 }), required) declare shop: number;
      @Attribute(string(), optional) declare tenant?: string;
    }
    @UseCase()
    @Depends(FindShop)
    class AddAuthor extends BaseUseCase {
      @Attribute(AuthorDto, required) declare author: AuthorDto;
    }
    const shop = { name: 'shop', in: 'path', required: true, schema: { type: 'integer', minimum: 1 } };
    const tenant = { name: 'tenant', in: 'query', required: false, schema: { type: 'string' } };

    it("shares a plan's input out among path and body, less what is given", async () => {
      @Controller('shops/:shop')
      class Routes {
        @ApiUseCase(AddAuthor) @Post() add(@Param('shop') id: string, @Body() body: object) {
          return [id, body];
        }
        @Post('open') @ApiUseCase(FindShop) open() {}
      }
      const { paths } = await documentOf(Routes, [CaseworkModule.forRoot({ given: ['tenant'] })]);
      const { parameters, requestBody } = paths['/shops/{shop}'].post;
      const schema = {
        type: 'object',
        properties: { author: ref('Author') },
        required: ['author'],
        additionalProperties: false,
      };
      expect(parameters).to.eql([shop]);
      expect(requestBody).to.eql({ required: true, content: { 'application/json': { schema } } });
      expect(paths['/shops/{shop}/open'].post).not.to.have.property('requestBody');
    });

    it("uses the query where there is no body, and yields to the user's own decorators", async () => {
      @Controller(':shop')
      class Routes {
        @Get() @ApiUseCase(FindShop) find() {}
        @Post() @ApiUseCase(FindShop, { in: 'query' }) open() {}
        @Delete() @ApiQuery({ name: 'tenant', type: Number }) @ApiUseCase(FindShop) close() {}
      }
      const route = (await documentOf(Routes)).paths['/{shop}'];
      expect(route.get.parameters).to.have.deep.members([shop, tenant]);
      expect(route.post.parameters).to.have.deep.members([shop, tenant]);
      expect(route.delete.parameters).to.have.deep.members([
        shop,
        { ...tenant, required: true, schema: { type: 'number' } },
      ]);
    });

    it('keeps the fields of a query DTO out of the body', async () => {
      class TenantDto {
        @Attribute(string(), optional) tenant?: string;
      }
      @Controller(':shop')
      class Routes {
        @Post() @ApiUseCase(AddAuthor) add(@Query() query: TenantDto) {
          return query;
        }
      }
      const { parameters, requestBody } = (await documentOf(Routes)).paths['/{shop}'].post;
      expect(parameters).to.have.deep.members([shop, tenant]);
      expect(requestBody.content['application/json'].schema.properties).to.have.all.keys('author');
    });

    it('shows an input that is a variant as a choice of bodies', async () => {
      class RobotDto {
        @Attribute(integer(), required) serial!: number;
      }
      @UseCase({ input: variant('kind', { person: AuthorDto, robot: RobotDto }) })
      @Depends(FindShop)
      class Hire extends BaseUseCase {}
      @Controller(':shop')
      class Routes {
        @Post() @ApiUseCase(Hire) hire() {}
      }
      const { parameters, requestBody } = (await documentOf(Routes)).paths['/{shop}'].post;
      expect(parameters).to.eql([shop]);
      expect(requestBody.content['application/json'].schema.oneOf.map(({ required }) => required)).to.eql([
        ['kind', 'name'],
        ['kind', 'serial'],
      ]);
    });
  });
});
