export const STYLE = `
* { box-sizing: border-box; }
html { color-scheme: light; scroll-padding-top: 56px; }
body { margin: 0; background: #f4f5f7; color: #1c2330; font: 14px/1.45 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
header, nav, main { padding-inline: max(12px, 2vw, calc(50% - 640px)); }
header { padding-block: 22px 14px; background: #fff; }
h1 { margin: 0; font-size: 24px; }
header p { margin: 4px 0 0; color: #566072; }
nav { position: sticky; top: 0; z-index: 2; display: flex; gap: 20px; overflow-x: auto; white-space: nowrap; background: #fff; border-bottom: 1px solid #d9dde3; }
nav a { padding: 8px 0; color: #004488; text-decoration: none; }
nav a:hover { text-decoration: underline; }
main { padding-bottom: 48px; }
h2 { margin: 26px 0 10px; font-size: 18px; }
h3 { margin: 0; font-size: 15px; }
.blocks { display: flex; flex-wrap: wrap; gap: 14px; }
.blocks > * { flex: 1 1 100%; min-width: 0; margin: 0; }
@media (min-width: 900px) { .blocks > .half { flex-basis: 40%; } }
.card, .figures div, .code { background: #fff; border: 1px solid #d9dde3; border-radius: 8px; padding: 12px 14px; }
.card-head { display: flex; gap: 12px; align-items: baseline; justify-content: space-between; }
.caption { margin: 2px 0 0; color: #566072; font-size: 12.5px; }
.scroll { overflow: auto; margin-top: 8px; }
.scroll:has(table) { max-height: 640px; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(165px, 1fr)); gap: 10px; }
.figures dt { color: #566072; font-size: 12.5px; }
.figures dd { margin: 0; font-size: 21px; font-weight: 600; }
.heading { padding-top: 12px; font-weight: 600; font-size: 16px; }
.note { color: #566072; }
.warning { padding: 8px 12px; background: #fdf6e3; border-left: 4px solid #ddaa33; border-radius: 4px; }
.code { max-height: 480px; overflow: auto; white-space: pre; font: 12.5px/1.45 ui-monospace, Menlo, Consolas, monospace; }
.choice > label { display: flex; gap: 8px; align-items: baseline; margin-bottom: 8px; color: #566072; white-space: nowrap; }
button, select { font: inherit; color: #1c2330; background: #fff; cursor: pointer; }
select, .card-head button { border: 1px solid #c3c9d2; border-radius: 5px; padding: 3px 8px; }
select { min-width: 0; }
.card-head button { flex: none; font-size: 12px; color: #004488; }
table { width: 100%; border-collapse: separate; border-spacing: 0; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 10px; border-bottom: 1px solid #e8ebef; text-align: left; overflow-wrap: normal; }
td { white-space: nowrap; }
td.prose { white-space: normal; min-width: 24em; overflow-wrap: anywhere; }
th { position: sticky; top: 0; background: #fff; border-bottom-color: #8b94a3; vertical-align: bottom; }
th button { border: 0; padding: 0; text-align: inherit; font-weight: 600; }
th[aria-sort=ascending] button::after { content: '\\a0▲'; }
th[aria-sort=descending] button::after { content: '\\a0▼'; }
.number { text-align: right; }
tbody tr:hover { background: #f4f7fb; }
.turnable { touch-action: pan-y; user-select: none; outline-offset: -2px; }
.turnable, .turnable * { cursor: grab !important; }
.tip { max-width: 320px; white-space: normal; font-size: 12px; }
.tip div { display: flex; gap: 16px; justify-content: space-between; }
.tip span + span { white-space: nowrap; }
@media print { body { background: #fff; } nav, .card-head button { display: none; } .card { break-inside: avoid; } .scroll:has(table), .code { max-height: none; } }
`;
