export class NotFound extends Error {
  constructor(what: string) {
    super(`There is no ${what}`);
  }
}

export class Refused extends Error {
  constructor(reason: string) {
    super(`Refused: ${reason}`);
  }
}
