import {
  array,
  Attribute,
  BaseUseCase,
  boolean,
  datetime,
  Executor,
  implicit,
  integer,
  member,
  nullable,
  optional,
  required,
  string,
  uri,
  UseCase,
} from 'casework';
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { container } from 'tsyringe';
import { Sqlite } from '../../examples/sqlite';

const webhooks = JSON.parse(readFileSync(require.resolve('@octokit/webhooks-examples'), 'utf8'));
const { examples: events, actions } = webhooks.find(({ name }) => name === 'issues');

class AccountDto {
  @Attribute(string({ min: 1, max: 39 }), required) login!: string;
}

class LabelDto {
  @Attribute(string({ min: 1 }), required) name!: string;
  @Attribute(string({ pattern: /^[0-9a-f]{6}$/ }), required) color!: string;
}

class MilestoneDto {
  @Attribute(AccountDto, required) creator!: AccountDto;
  @Attribute(nullable(datetime()), required, { key: 'due_on' }) dueOn!: Date | null;
}

class IssueDto {
  @Attribute(integer({ min: 1 }), required) id!: number;
  @Attribute(string({ min: 1 }), required) title!: string;
  @Attribute(nullable(string()), required) body!: string | null;
  @Attribute(uri(string()), required, { key: 'html_url' }) url!: string;
  @Attribute(member(['open', 'closed']), optional) state?: string;
  @Attribute(boolean(), implicit(false)) locked!: boolean;
  @Attribute(AccountDto, required, { key: 'user' }) author!: AccountDto;
  @Attribute(array(LabelDto), implicit([])) labels!: LabelDto[];
  @Attribute(nullable(MilestoneDto), required) milestone!: MilestoneDto | null;
  @Attribute(datetime(), required, { key: 'created_at' }) createdAt!: Date;
}

class IssueEventDto {
  @Attribute(member(actions as string[]), required) action!: string;
  @Attribute(IssueDto, required) issue!: IssueDto;
  @Attribute(AccountDto, required) sender!: AccountDto;
}

class EventStore extends Sqlite<any> {}

@UseCase({ input: IssueEventDto, unknown: 'strip', transactional: true })
class RecordIssueEvent extends BaseUseCase<IssueEventDto> {
  constructor(private readonly store: EventStore) {
    super();
  }

  async perform() {
    const { action, sender, issue } = this.input;
    const { insertId } = await this.store.db
      .insertInto('events')
      .values({
        action,
        sender: sender.login,
        issue: issue.id,
        title: issue.title,
        body: issue.body,
        url: issue.url,
        state: issue.state,
        locked: Number(issue.locked),
        author: issue.author.login,
        planner: issue.milestone?.creator.login,
        due: issue.milestone?.dueOn?.getTime(),
        created: issue.createdAt.getTime(),
      })
      .executeTakeFirstOrThrow();
    for (const label of issue.labels) {
      await this.store.db
        .insertInto('labels')
        .values({ event: Number(insertId), ...label })
        .execute();
    }
  }
}

describe("GitHub's issues events", () => {
  let store: EventStore;
  let executor: Executor;
  const rows = (table) => store.db.selectFrom(table).selectAll().execute();

  beforeEach(() => {
    store = new EventStore(
      ':memory:',
      `create table events (action, sender, issue, title, body, url, state, locked, author, planner, due, created);
       create table labels (event, name, color)`,
    );
    executor = new Executor({
      container: container.createChildContainer().registerInstance(EventStore, store),
      transaction: store.transaction,
    });
  });
  afterEach(() => store.close());

  it('go through a nested DTO and a use case into SQLite', async () => {
    expect(events).to.have.length.above(25);
    for (const event of events) await executor.runOrThrow(RecordIssueEvent, event);

    expect(await rows('events')).to.eql(
      events.map(({ action, sender, issue }) => ({
        action,
        sender: sender.login,
        issue: issue.id,
        title: issue.title,
        body: issue.body,
        url: issue.html_url,
        state: issue.state ?? null,
        locked: issue.locked ? 1 : 0,
        author: issue.user.login,
        planner: issue.milestone?.creator.login ?? null,
        due: issue.milestone ? Date.parse(issue.milestone.due_on) : null,
        created: Date.parse(issue.created_at),
      })),
    );
    expect(await rows('labels')).to.eql(
      events.flatMap(({ issue }, at) =>
        (issue.labels ?? []).map(({ name, color }) => ({ event: at + 1, name, color })),
      ),
    );
  });

  it('are refused when damaged, with the path of each fault', async () => {
    const event = structuredClone(events[0]);
    event.issue.labels[0].color = 'red';
    event.issue.milestone.due_on = '2019-02-30T00:00:00Z';
    const { errorResponse } = await executor.run(RecordIssueEvent, event);
    expect(errorResponse?.issues?.map(({ path }) => path)).to.eql([
      ['issue', 'labels', 0, 'color'],
      ['issue', 'milestone', 'due_on'],
    ]);
    expect(await rows('events')).to.eql([]);
  });
});
