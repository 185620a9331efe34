/* A scenario's file: its text, and its speed as it is about to be sent. */

/** @param {Uint8Array} bytes JSON starts with ASCII, so its first bytes tell even without a mark. */
function encodingOf([first, second]) {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

/** @param {Blob} file */
export async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
}

/**
 * @param {object} scenario
 * @param {number} speed
 */
function withSpeed(scenario, speed) {
  const others = Object.entries(scenario).filter(([key]) => key.toLowerCase() !== 'speed');
  return { ...Object.fromEntries(others), speed };
}

/**
 * A file that is no JSON object is left as it is, for the daemon to say what is wrong with it.
 * @param {object} scenario A file, or a scenario already read.
 * @param {number} speed
 * @returns {Promise<object>}
 */
export async function atSpeed(scenario, speed) {
  if (!(scenario instanceof Blob)) return withSpeed(scenario, speed);
  try {
    const content = JSON.parse(await textOf(scenario));
    return content?.constructor === Object ? withSpeed(content, speed) : scenario;
  } catch {
    return scenario;
  }
}
