import { NotFound } from '../domain/errors.js';

export interface Command {
  type: string;
}

export interface Handler {
  readonly type: string;
  handle(command: Command): Promise<void>;
}

export class CommandBus {
  constructor(private readonly handlers: readonly Handler[]) {}

  async send<Sent extends Command>(command: Sent): Promise<void> {
    const handler = this.handlers.find(({ type }) => type === command.type);
    if (!handler) throw new NotFound(`command "${command.type}"`);
    await handler.handle(command);
  }
}
