// What the pages that run a program share.

export const query = new URLSearchParams(location.search);

/** Starts a program and gives its exports, or shows why it does not start. */
export async function load(name) {
  // Chiaro reads these attributes where a native program has environment variables.
  const settings = document.documentElement.dataset;
  if (query.has('backend')) settings.chiaroBackend = query.get('backend');
  if (query.has('frames')) settings.chiaroCaptureFrames = query.get('frames');
  try {
    const program = await import(`./wasm/${name}.js`);
    await program.default();
    return program;
  } catch (error) {
    document.getElementById('chiaro-error').textContent ||= `The program does not start: ${error.message}`;
    return null;
  }
}
