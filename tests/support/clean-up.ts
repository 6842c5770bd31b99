import { endCommands } from './commands';

afterEach(endCommands);
afterAll(endCommands);
