import { Outputs } from './outputs.js';
import { Packages } from './packages.js';
import { Tsconfigs } from './tsconfigs.js';

/** What is known of the user's project. One load shares one, so that it reads no file twice and the next sees edits. */
export class Project {
  readonly packages = new Packages();
  readonly tsconfigs = new Tsconfigs(this.packages);
  readonly outputs = new Outputs(this.packages, this.tsconfigs);
}
