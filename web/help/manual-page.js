/* Runs on each page of the manual, which so keeps to the dashboard's theme. */
import { recall } from '../core/preferences.js';

document.documentElement.dataset.theme = recall('theme') ?? 'auto';
