import type { FormatReader } from './format.js';

export interface TraceFormat<Name = FormatName> {
  readonly name: Name;
  readonly summary: string;
  /** The reader is loaded on demand, so that listing the formats costs nothing. */
  load(): Promise<{ readonly reader: FormatReader }>;
}

const FORMATS = [
  {
    name: 'text',
    summary: "setway's text trace: THREAD OP ADDRESS [SIZE] [WORD]...",
    load: () => import('./text.js'),
  },
  {
    name: 'native',
    summary: "setway's compact binary trace (.swt), as `trace convert` writes it",
    load: () => import('./native.js'),
  },
  {
    name: 'din',
    summary: 'Dinero IV traditional din: LABEL ADDRESS',
    load: () => import('./din.js'),
  },
  {
    name: 'xdin',
    summary: 'Dinero IV extended din: LETTER ADDRESS SIZE',
    load: () => import('./xdin.js'),
  },
  {
    name: 'dinero-binary',
    summary: 'Dinero IV binary: 8-byte records with 32-bit addresses',
    load: () => import('./dinero-binary.js'),
  },
  {
    name: 'lackey',
    summary: 'Valgrind lackey with --trace-mem=yes (threads with --trace-sched=yes), and CS:APP traces',
    load: () => import('./lackey.js'),
  },
  {
    name: 'champsim',
    summary: 'ChampSim: 64-byte instruction records, with dependencies through registers',
    load: () => import('./champsim.js'),
  },
  {
    name: 'champsim-cloudsuite',
    summary: "ChampSim's cloudsuite layout: 96-byte instruction records",
    load: () => import('./champsim-cloudsuite.js'),
  },
  {
    name: 'drmemtrace',
    summary: 'DynamoRIO drmemtrace: an offline trace file, or its folder with a file for each thread',
    load: () => import('./drmemtrace.js'),
  },
  {
    name: 'pinatrace',
    summary: "Pin's pinatrace.out: [PC:] R|W ADDRESS [SIZE [VALUE]] [; TID: THREAD]",
    load: () => import('./pinatrace.js'),
  },
  {
    name: 'gem5',
    summary: 'gem5 packet trace, as MemTraceProbe writes it',
    load: () => import('./gem5.js'),
  },
  {
    name: 'gem5-ascii',
    summary: 'gem5 packet trace as text: [ID,]r|w,ADDRESS,SIZE,[FLAGS,]TICK[,PC]',
    load: () => import('./gem5-ascii.js'),
  },
  {
    name: 'qemu-execlog',
    summary: "the log of QEMU's execlog plugin, with a thread for each vCPU",
    load: () => import('./qemu-execlog.js'),
  },
  {
    name: 'ramulator-cpu',
    summary: 'Ramulator CPU trace: INSTRUCTIONS ADDRESS [WRITEBACK|R|W]',
    load: () => import('./ramulator-cpu.js'),
  },
  {
    name: 'ramulator-memory',
    summary: 'Ramulator memory trace: ADDRESS [R|W], or LD|ST ADDRESS',
    load: () => import('./ramulator-memory.js'),
  },
  {
    name: 'dramsim3',
    summary: 'DRAMsim3: ADDRESS READ|WRITE CYCLE',
    load: () => import('./dramsim3.js'),
  },
  {
    name: 'ncsu506',
    summary: "NC State's course 506 on coherence: CORE r|w ADDRESS",
    load: () => import('./ncsu506.js'),
  },
  {
    name: 'cs4223',
    summary: "NUS's course CS4223 on coherence: LABEL VALUE; a file, or a folder with one for each core",
    load: () => import('./cs4223.js'),
  },
] as const satisfies readonly TraceFormat<string>[];

export type FormatName = (typeof FORMATS)[number]['name'];

export const TRACE_FORMATS: readonly TraceFormat[] = FORMATS;
