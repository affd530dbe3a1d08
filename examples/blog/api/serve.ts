import { coerce, Attribute, implicit, integer } from 'casework';
import { startApi } from './start-api';

class Environment {
  @Attribute(integer({ min: 0, max: 65_535 }), implicit(3000), { key: 'PORT' }) port!: number;
}

async function serve(): Promise<void> {
  const { port } = coerce(Environment, { PORT: process.env.PORT }, { blank: 'absent' });
  const app = await startApi(port, ['error', 'warn']);
  app.enableShutdownHooks();
  console.log(`The blog is up. Swagger UI: ${await app.getUrl()}/docs`);
}

serve().catch((error: Error) => {
  console.error(`The blog cannot start: ${error.message}. Set PORT to choose its port.`);
  process.exitCode = 1;
});
