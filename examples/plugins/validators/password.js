export class Password {
  constructor({ shortest = 8 } = {}) {
    this.shortest = shortest;
  }

  check({ password = '' }) {
    return password.length >= this.shortest ? undefined : `needs ${this.shortest} characters`;
  }
}
