export class Email {
  check({ email = '' }) {
    return /^[^@\s]+@[^@\s]+$/.test(email) ? undefined : 'is not an address';
  }
}
