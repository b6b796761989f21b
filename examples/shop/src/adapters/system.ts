import type { Clock, Ids, Logger } from '../ports/index.js';

export class SystemClock implements Clock {
  now(): Date {
    return new Date();
  }
}

export class CountingIds implements Ids {
  #last = 0;

  next(): string {
    return `order-${++this.#last}`;
  }
}

export class ConsoleLogger implements Logger {
  info(message: string): void {
    console.log(message);
  }
}
