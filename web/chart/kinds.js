/* The plots of a history, from the top. */

/** @import { PlotKind } from './plot.js' */

/** The series that mean nothing while the emulation has no inputs. */
export const EMULATED_SERIES = [
  'emu_nac_mah',
  'emu_lmd_mah',
  'nac_low_mah',
  'nac_high_mah',
  'nac_difference_mah',
];

/** @type {PlotKind[]} */
export const PLOTS = [
  {
    title: 'NAC',
    unit: 'mAh',
    decimals: 1,
    leastSpan: 10,
    namesMarks: true,
    optional: false,
    curves: [
      { key: 'band', name: 'Allowance', low: 'nac_low_mah', high: 'nac_high_mah', style: 'band' },
      { key: 'emu', name: 'Emulation', low: 'emu_nac_mah', style: 'solid' },
      { key: 'dut', name: 'Chip', low: 'dut_nac_mah', style: 'dashed' },
      { key: 'emu-lmd', name: 'Emulation’s LMD', low: 'emu_lmd_mah', style: 'dotted', holds: true },
      { key: 'dut-lmd', name: 'Chip’s LMD', low: 'dut_lmd_mah', style: 'dotted', holds: true },
    ],
  },
  {
    title: 'Chip minus emulation',
    unit: 'mAh',
    decimals: 1,
    leastSpan: 4,
    optional: true,
    curves: [{ key: 'difference', name: '', low: 'nac_difference_mah', style: 'solid' }],
  },
  {
    title: 'Current',
    unit: 'mA',
    decimals: 0,
    leastSpan: 100,
    curves: [{ key: 'current', name: '', low: 'current_ma', style: 'solid', holds: true }],
  },
  {
    title: 'Cell voltage',
    unit: 'V',
    decimals: 3,
    leastSpan: 0.05,
    curves: [{ key: 'voltage', name: '', low: 'cell_v', style: 'solid', holds: true }],
  },
  {
    title: 'Temperature',
    unit: '°C',
    decimals: 1,
    leastSpan: 4,
    curves: [{ key: 'temperature', name: '', low: 'temp_c', style: 'solid', holds: true }],
  },
];
