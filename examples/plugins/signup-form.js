export class SignupForm {
  /** @param validators Objects with `check(fields)`, by service id. */
  constructor(validators) {
    this.validators = validators;
  }

  /** What each validator says of these fields. */
  review(fields) {
    return Object.entries(this.validators).map(
      ([id, validator]) => `${id}: ${validator.check(fields) ?? 'ok'}`,
    );
  }
}
