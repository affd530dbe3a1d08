import { fork } from 'node:child_process';
import autocannon from 'autocannon';
import { answerOf } from '../race';
import { median, ratio, table } from '../report';
import { workloads } from '../validators/inputs';

const ROUNDS = 5;
const REQUESTS = 10_000;

async function requestsPerSecond(url: string): Promise<number> {
  const requests = workloads['Body of 7 fields'].inputs.map((input) => ({ body: JSON.stringify(input) }));
  const headers = { 'content-type': 'application/json' };
  const start = performance.now();
  const result = await autocannon({
    url,
    method: 'POST',
    headers,
    requests,
    amount: REQUESTS,
    connections: 20,
    sampleInt: 5,
  });
  if (result['2xx'] !== REQUESTS)
    throw new Error(`${url} accepted ${result['2xx']} of ${REQUESTS} requests.`);
  return (REQUESTS * 1000) / (performance.now() - start);
}

async function compare(platform: string): Promise<(string | number)[]> {
  const servers = ['AttributePipe', 'ValidationPipe'].map((pipe) =>
    fork(`${__dirname}/server.js`, [pipe, platform]),
  );
  try {
    const urls = await Promise.all(servers.map(answerOf<string>));
    const rates: [number[], number[]] = [[], []];
    for (const url of urls) await requestsPerSecond(url);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, url] of urls.entries()) rates[index]!.push(await requestsPerSecond(url));
    }
    return [platform, ...rates.map(median), ratio(...rates)];
  } finally {
    for (const server of servers) if (server.connected) server.disconnect();
  }
}

export async function main(): Promise<void> {
  const rows = [await compare('Express'), await compare('Fastify')];
  table('Requests a second', ['Platform', 'AttributePipe', 'ValidationPipe', 'Ratio'], rows);
}
