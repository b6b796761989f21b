import { loadConfig } from 'wirefile/autoload';

export class RequiredFields {
  check(fields) {
    const missing = ['name', 'email', 'password'].filter((name) => !fields[name]);
    return missing.length === 0 ? undefined : `lacks ${missing.join(', ')}`;
  }
}

// It runs before the others, which come in the order of their file names.
loadConfig({ order: 1 })(RequiredFields);
