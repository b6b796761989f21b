#!/usr/bin/env node
import { flushOutput } from '../data/flush-output.js';
import { runProgram } from './program.js';
import { watchOutput } from './terminal.js';

watchOutput();
void runProgram(process.argv.slice(2))
  .then(flushOutput)
  // A module that was imported only to be looked at may have left a timer or a socket open.
  .then(() => process.exit());
