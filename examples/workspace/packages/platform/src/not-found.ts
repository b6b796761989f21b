/** An error that the API answers with a 404. */
export class NotFound extends Error {
  readonly statusCode = 404;

  constructor(what: string) {
    super(`There is no ${what}`);
  }
}
