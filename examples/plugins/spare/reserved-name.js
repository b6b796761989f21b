export class ReservedName {
  check({ name }) {
    return ['admin', 'root'].includes(name) ? 'is taken' : undefined;
  }
}
