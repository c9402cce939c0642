import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { TRACE_FORMATS } from '../../src/trace/formats/index.js';
import { openTrace } from '../../src/trace/open.js';
import { freshPath, read, refusalOf, save, scratch } from './support.js';

const tar = Buffer.alloc(1024);
tar.write('a.trace');
tar.write('ustar\x0000', 257);

const SAMPLES = [
  ['text', '0 R 0x10\n1 w 20 8 pc=4 dep=1,2\n0 C 5\n'],
  ['text', '1 C 20\n1 B 0\n0 A 10\n0 F 40\n'],
  ['din', '2 408ed4\n0 10019d94\n2 c\n'],
  ['xdin', 'r 0x1000 4 # comment\nw 20 10\n'],
  ['lackey', '==1== Lackey\nI  0400d7d4,8\n M 10,4\n'],
  ['lackey', 'I 10,1\n'],
  ['champsim', Buffer.concat([Buffer.of(0xff, 0xfe, 0x40)], 64)],
];

describe('detection', () => {
  it.each(SAMPLES)('knows %s by its content (%#)', async (format, content) => {
    const source = await openTrace(save(content, 'misleading.swt'));
    expect(source.format).toBe(format);
    await source.close();
  });

  it.each([
    ['0 0x7fe891b0\n2 0x1a\n', 'din'],
    ['0 9618752\n3 20734016\n', 'din'],
    // Times and block numbers.
    ['10 4096\n20 8192\n', 'ramulator-cpu'],
    ['20 4097\n10 8193\n', 'ramulator-cpu'],
    ['12345680 R\n12345700 W\n', 'ramulator-memory'],
    ['0x1000\n0x2000\n', 'ramulator-memory'],
    ['W 3212859348\nR 12\n', 'pinatrace'],
    [Buffer.from('0010000004000000'.repeat(16), 'hex'), 'dinero-binary'],
    // The second word of each 64 bytes would pass for ChampSim's flags.
    [Buffer.from('0000010004000000'.repeat(16), 'hex'), 'dinero-binary'],
  ])('names the candidate and --format where a guess is unsafe (%#)', async (content, format) => {
    const path = save(content);
    expect(await refusalOf(openTrace(path))).toMatch(new RegExp(`could be ${format} .*--format`));
    expect((await read(path, format)).length).toBeGreaterThan(0);
  });

  it('names all candidates for the look-alikes of din', async () => {
    expect(await refusalOf(openTrace(save('0 0x40\n2 0x1a\n')))).toContain('din or ramulator-cpu or cs4223');
  });

  it("refuses Ramulator's DRAM coordinates, and does not take gem5's log for its trace", async () => {
    expect(await refusalOf(openTrace(save('R 0,0,1,2,7,8\n')))).toContain('ReadWriteTrace');
    expect(await refusalOf(openTrace(save('gem5 Simulator System.\n')))).toContain('found lines such as');
  });

  it('lets the ending .din settle it', async () => {
    expect(await read(save('0 0x10\n', 'a.din'))).toHaveLength(1);
  });

  it('lists the formats when nothing fits, or the named one does not exist', async () => {
    const names = TRACE_FORMATS.map(({ name }) => name).join(', ');
    expect(await refusalOf(openTrace(save('Dear reader\n')))).toContain(
      `"Dear reader", expected a trace in one of the formats ${names}`,
    );
    expect(await refusalOf(openTrace(save('0 R 0'), { format: 'dim' }))).toContain(
      `"dim", expected one of ${names}`,
    );
  });
});

describe.each([undefined, 'text', 'lackey'])('what is no trace, with format %s', (format) => {
  it.each([
    ['an empty file', '', 'found an empty file'],
    ['an empty gzip file', gzipSync(''), 'found an empty file'],
    ['comments alone', '# nothing\n\n', 'found no records'],
    ['a tar archive', tar, 'found a tar archive'],
    ['a compressed tar archive', gzipSync(tar), 'found a tar archive'],
    ['lz4', '\x04\x22\x4d\x18....', 'found lz4 data'],
    ['a file that is packed twice', gzipSync(gzipSync('0 R 0')), 'found gzip data inside compressed data'],
  ])('refuses %s', async (_, content, problem) => {
    const path = save(content);
    const message = await refusalOf(read(path, format));
    expect(message).toContain(path);
    expect(message).toContain(problem);
  });

  it('refuses a missing file and a folder without a trace', async () => {
    expect(await refusalOf(read(freshPath(), format))).toContain('cannot be read: no such file');
    expect(await refusalOf(read(scratch, format))).toContain('found a folder without a trace');
  });
});
