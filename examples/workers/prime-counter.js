export class PrimeCounter {
  constructor({ from, to }) {
    this.from = from;
    this.to = to;
  }

  /** How many primes there are from `from` up to, but without, `to`. */
  count() {
    let primes = 0;
    for (let number = this.from; number < this.to; number++) if (isPrime(number)) primes++;
    return primes;
  }
}

function isPrime(number) {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return number > 1;
}
