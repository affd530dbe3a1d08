// As inferred.ts, for the adapters that need other peers.
import { DurableExecutor } from 'casework/dbos';
import { tracing } from 'casework/opentelemetry';
import { Greet } from './app.js';

export const middleware = tracing();
export const start = (durable: DurableExecutor) => durable.start(Greet);
export const parts = async (durable: DurableExecutor) => ({ ...(await start(durable)) });
export const result = async (durable: DurableExecutor) => (await start(durable)).result();
export const stored = (durable: DurableExecutor) => durable.result('id');
