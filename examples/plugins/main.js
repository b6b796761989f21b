import { createContainer } from 'wirefile';

const container = await createContainer(new URL('services.yaml', import.meta.url));
const fields = { name: 'admin', email: 'admin@example.com', password: 'short' };
console.log(container.get('signupForm').review(fields).join('\n'));
await container.dispose();
