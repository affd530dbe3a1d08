import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export const DECLINED_CARD = 'tok_declined';
/** The first request for each key is charged, and its answer is lost. */
export const FLAKY_CARD = 'tok_flaky';

export interface Charge {
  id: string;
  cents: number;
  refunded: boolean;
}

type Answer = [status: number, body: object];

/** A payment gateway on loopback. It answers a repeated `Idempotency-Key` with the first charge. */
export class FakeGateway {
  private readonly byKey = new Map<string, Charge>();
  /** A charge that arrives after its refund is refused. */
  private readonly refundedKeys = new Set<string>();
  private readonly server = createServer((request, response) => {
    void this.answer(request)
      .catch((): Answer => [400, { error: 'The body must be a JSON object.' }])
      .then(([status, body]) => response.writeHead(status).end(JSON.stringify(body)));
  });

  static async start(): Promise<FakeGateway> {
    const gateway = new FakeGateway();
    await once(gateway.server.listen(0, '127.0.0.1'), 'listening');
    return gateway;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Every charge that was made, the refunded ones too. */
  get charges(): Charge[] {
    return [...this.byKey.values()];
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
    await once(this.server, 'close');
  }

  private async answer(request: IncomingMessage): Promise<Answer> {
    const key = request.headers['idempotency-key'];
    const { card, cents } = (await json(request)) as Record<string, unknown>;
    if (typeof key !== 'string') return [400, { error: 'Send an Idempotency-Key.' }];
    if (request.url === '/refunds') return this.refund(key);
    if (request.url !== '/charges') return [404, { error: 'No such path.' }];
    if (typeof cents !== 'number' || cents <= 0) return [400, { error: 'Send a positive amount.' }];
    return this.charge(key, card, cents);
  }

  private charge(key: string, card: unknown, cents: number): Answer {
    if (this.refundedKeys.has(key)) return [409, { error: 'This key was refunded.' }];
    if (card === DECLINED_CARD) return [402, { error: 'The card was declined.' }];
    const earlier = this.byKey.get(key);
    if (earlier) return [200, earlier];
    const charge = { id: `ch_${this.byKey.size + 1}`, cents, refunded: false };
    this.byKey.set(key, charge);
    return card === FLAKY_CARD ? [504, { error: 'The answer was lost.' }] : [201, charge];
  }

  private refund(key: string): Answer {
    this.refundedKeys.add(key);
    const charge = this.byKey.get(key);
    if (charge) charge.refunded = true;
    return [200, {}];
  }
}
