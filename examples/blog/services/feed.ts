/** The ids of the posts on the front page. It is outside the database, so no transaction undoes a change to it. */
export class Feed {
  readonly postIds = new Set<number>();
}
