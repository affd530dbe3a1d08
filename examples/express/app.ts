import { Compel, InvalidObjectError } from 'casework';
import express, { type ErrorRequestHandler, type Express } from 'express';

const postSchema = Compel.hash()
  .keys({
    title: Compel.string().required().minLength(3).maxLength(80),
    body: Compel.string(),
    published: Compel.boolean().default(false),
    author: Compel.hash().keys({ email: Compel.string().email().required() }).required(),
  })
  .unknown('strip')
  .required();

const pageSchema = Compel.hash()
  .keys({ limit: Compel.integer().min(1).max(50).default(10) })
  .required();

const answerInvalid: ErrorRequestHandler = (error, _request, response, next) => {
  if (error instanceof InvalidObjectError) response.status(400).json({ errors: error.errors });
  else next(error);
};

/** Plain Express: no use case, no decorator and no container. Compel coerces each route's parameters. */
export function createApp(): Express {
  const posts: object[] = [];
  const app = express().use(express.json());

  app.post('/posts', (request, response) => {
    const post = Compel.runOrThrow(request.body ?? {}, postSchema);
    posts.push(post);
    response.status(201).json(post);
  });

  app.get('/posts', (request, response) => {
    const { limit } = Compel.runOrThrow(request.query, pageSchema);
    response.json(posts.slice(0, limit));
  });

  return app.use(answerInvalid);
}
