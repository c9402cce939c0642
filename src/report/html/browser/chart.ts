import type * as ECharts from 'echarts';
import type { Chart } from '../page.js';
import { drawBars } from './bars.js';
import { card, element } from './dom.js';
import { type Drawing, FONT, FONT_SIZE, INK } from './drawing.js';
import { drawHeat } from './heat.js';
import { drawHierarchy } from './hierarchy.js';
import { drawLines } from './lines.js';
import { drawMesh } from './mesh.js';
import { drawSurface } from './surface.js';
import { letTurn } from './turning.js';

declare const echarts: typeof ECharts;

/** Near the shape of one column of a paper, and of two. */
const EXPORT_WIDTH = 520;
const WIDE_EXPORT_WIDTH = 1000;
const NOT_IN_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function drawingOf(chart: Chart, width: number): Drawing {
  switch (chart.kind) {
    case 'bars':
      return drawBars(chart, width);
    case 'lines':
      return drawLines(chart, width);
    case 'heat':
      return drawHeat(chart, width);
    case 'surface':
      return drawSurface(chart, width);
    case 'mesh':
      return drawMesh(chart, width);
    case 'hierarchy':
      return drawHierarchy(chart, width);
  }
}

/** Without a host, the chart is drawn off the page. */
function draw(chart: Chart, room: number, host: HTMLElement | null): ECharts.ECharts {
  const { option, width, height } = drawingOf(chart, room);
  const drawn = echarts.init(host, null, { renderer: 'svg', ssr: host === null, width, height });
  drawn.setOption({
    animation: false,
    backgroundColor: '#fff',
    textStyle: { fontFamily: FONT, fontSize: FONT_SIZE, color: INK },
    ...option,
  });
  return drawn;
}

export function chartCard(chart: Chart): HTMLElement {
  const host = Object.assign(element('div', 'chart'), { role: 'img', ariaLabel: chart.title });
  let drawn: ECharts.ECharts | undefined;
  let drawnWidth = 0;
  const observer = new ResizeObserver(() => {
    if (host.clientWidth === drawnWidth) return;
    drawnWidth = host.clientWidth;
    // Drawing changes the host's height, which an observer must not do while it is being told.
    requestAnimationFrame(() => {
      drawn?.dispose();
      drawn = drawnWidth > 0 ? draw(chart, drawnWidth, host) : undefined;
      if (!host.isConnected) observer.disconnect();
    });
  });
  observer.observe(host);
  if (chart.kind === 'surface')
    letTurn(chart, host, () =>
      drawn?.setOption(drawSurface(chart, drawnWidth).option, { replaceMerge: 'series' }),
    );
  const save = Object.assign(element('button', '', 'SVG'), { title: 'Save this chart as SVG' });
  save.addEventListener('click', () => download(chart));
  return card(chart, host, save);
}

/** Drawn anew, so that it depends neither on the window nor on what the reader has pointed at. A surface stays turned. */
function svgOf(chart: Chart): string {
  const drawn = draw(chart, chart.wide ? WIDE_EXPORT_WIDTH : EXPORT_WIDTH, null);
  const markup = drawn.renderToSVGString().replace(NOT_IN_XML, '\ufffd');
  drawn.dispose();
  const svg = new DOMParser().parseFromString(markup, 'image/svg+xml').documentElement;
  for (const node of Array.from(svg.querySelectorAll('*'))) {
    const isUnseen = node.getAttribute('fill-opacity') === '0' && !node.hasAttribute('stroke');
    if (node.tagName === 'style' || isUnseen) node.remove();
    for (const name of node.getAttributeNames()) {
      if (/^(ecmeta_|class$|pointer-events$)/.test(name)) node.removeAttribute(name);
    }
  }
  for (const [tag, text = ''] of [
    ['desc', chart.caption],
    ['title', chart.title],
  ]) {
    const node = svg.ownerDocument.createElementNS(svg.namespaceURI, tag as string);
    node.textContent = text.replace(NOT_IN_XML, '\ufffd');
    svg.prepend(node);
  }
  return new XMLSerializer().serializeToString(svg);
}

function download(chart: Chart): void {
  const href = URL.createObjectURL(new Blob([svgOf(chart)], { type: 'image/svg+xml' }));
  const name =
    chart.title
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join('-') ?? 'chart';
  Object.assign(element('a', ''), { href, download: `${name}.svg` }).click();
  URL.revokeObjectURL(href);
}
