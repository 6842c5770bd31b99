export { runCommand } from './command';
export { startSimulator, type Simulator, type SimulatorOptions } from './start';
export type { Fault } from './faults';
export type { Exchange } from './http';
export type { Choice } from './paypal/approval';
