/** No answer came, or a 5xx did. The gateway may or may not have acted. */
export class GatewayUnavailable extends Error {
  override readonly name = 'GatewayUnavailable';
}

/** The client of the payment gateway. */
export class Payments {
  constructor(private readonly url: string) {}

  /** Gives the charge's id, or undefined if the card is declined. */
  async charge(key: string, card: string, cents: number, signal: AbortSignal): Promise<string | undefined> {
    return (await this.post('/charges', key, { card, cents }, signal)).id;
  }

  /** Refunds whatever was charged under the key, which may be nothing. */
  async refund(key: string): Promise<void> {
    await this.post('/refunds', key, {}, AbortSignal.timeout(10_000));
  }

  private async post(path: string, key: string, data: object, signal: AbortSignal): Promise<{ id?: string }> {
    // A key holds the run's id, which can be any text.
    const headers = { 'content-type': 'application/json', 'idempotency-key': encodeURIComponent(key) };
    const request = { method: 'POST', headers, body: JSON.stringify(data), signal };
    const response = await fetch(this.url + path, request).catch((cause: unknown) => {
      throw signal.aborted ? cause : new GatewayUnavailable('The gateway did not answer.', { cause });
    });
    const answer = await response.text();
    if (response.ok || response.status === 402) return JSON.parse(answer) as { id?: string };
    const Kind = response.status >= 500 ? GatewayUnavailable : Error;
    throw new Kind(`The gateway answered ${response.status}: ${answer}`);
  }
}
