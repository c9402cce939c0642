// The fits to the ETC trace in section 5 of Atikoglu, Xu, Frachtenberg, Jiang and Paleczny, "Workload Analysis of
// a Large-Scale Key-Value Store", SIGMETRICS 2012.
import { MAX_KEY_BYTES } from '../slabs.js';
import type { Gaps, SizeCurve, SizeTable } from './workload.js';

export const ETC_KEY_CURVE: SizeCurve = {
  distribution: 'gev',
  location: 30.7984,
  scale: 8.20449,
  shape: 0.078688,
  min: 1,
  max: MAX_KEY_BYTES,
};

/** Table 5. */
export const ETC_SMALL_VALUES: SizeTable = {
  0: 0.00536,
  1: 0.00047,
  2: 0.1782,
  3: 0.09239,
  4: 0.00018,
  5: 0.0274,
  6: 0.00065,
  7: 0.00606,
  8: 0.00023,
  9: 0.00837,
  10: 0.00837,
  11: 0.08989,
  12: 0.00092,
  13: 0.00326,
  14: 0.0198,
};

/** The paper fits it "starting from 15 bytes" with location 0, so it is cut there and not moved. */
export const ETC_VALUE_CURVE: SizeCurve = {
  distribution: 'pareto',
  location: 0,
  scale: 214.476,
  shape: 0.348238,
  min: 15,
  max: 1_000_000,
};

export const ETC_GAPS: Gaps = { zeros: 0.1159, scale: 16.0292, shape: 0.154971 };

/** Table 6, from 0:00 UTC. */
export const ETC_HOURS: readonly Gaps[] = [
  { zeros: 0.1158, scale: 16.2868, shape: 0.15528 },
  { zeros: 0.117, scale: 15.8937, shape: 0.141368 },
  { zeros: 0.1174, scale: 15.6345, shape: 0.137579 },
  { zeros: 0.1174, scale: 15.7003, shape: 0.142382 },
  { zeros: 0.1176, scale: 16.3231, shape: 0.160706 },
  { zeros: 0.1162, scale: 17.5157, shape: 0.181278 },
  { zeros: 0.1146, scale: 18.6748, shape: 0.196885 },
  { zeros: 0.1144, scale: 19.5114, shape: 0.202396 },
  { zeros: 0.1123, scale: 20.205, shape: 0.201637 },
  { zeros: 0.1116, scale: 20.2915, shape: 0.193764 },
  { zeros: 0.1122, scale: 19.5577, shape: 0.178386 },
  { zeros: 0.113, scale: 18.2294, shape: 0.161636 },
  { zeros: 0.1138, scale: 17.1879, shape: 0.140461 },
  { zeros: 0.1146, scale: 16.2159, shape: 0.119242 },
  { zeros: 0.1152, scale: 15.6716, shape: 0.104535 },
  { zeros: 0.1144, scale: 15.2904, shape: 0.094286 },
  { zeros: 0.1136, scale: 15.2033, shape: 0.096963 },
  { zeros: 0.114, scale: 14.9533, shape: 0.09851 },
  { zeros: 0.1128, scale: 15.1381, shape: 0.096155 },
  { zeros: 0.1129, scale: 15.321, shape: 0.094156 },
  { zeros: 0.1128, scale: 15.3848, shape: 0.100365 },
  { zeros: 0.1127, scale: 15.7502, shape: 0.111921 },
  { zeros: 0.1129, scale: 16.0205, shape: 0.131946 },
  { zeros: 0.1148, scale: 16.3238, shape: 0.147258 },
];
