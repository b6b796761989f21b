#!/usr/bin/env node
import { runProgram } from './program.js';
import { flushOutput, watchOutput } from './terminal.js';

watchOutput();
await runProgram(process.argv.slice(2));
await flushOutput();
// A module that was imported only to be looked at may have left a timer or a socket open.
process.exit();
