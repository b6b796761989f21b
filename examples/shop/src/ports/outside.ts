export interface Clock {
  now(): Date;
}

export interface Ids {
  next(): string;
}

export interface Logger {
  info(message: string): void;
}

export interface Mailer {
  send(to: string, subject: string): Promise<void>;
}

export interface Payments {
  charge(orderId: string, cents: number): Promise<void>;
  refund(orderId: string): Promise<void>;
}
